"""One audit is computed once, and its files are read as a referee would."""

import os
import re
import subprocess
import sys

import pytest

from symbolic import InputError, load
from symbolic.render import pdf
from symbolic.render.report import write_reports

HOSTILE = r"& % _ # $ \ < > \input{gone} <script>window.hacked = 1</script> é β"
CLAIMS = f"""
[values.base]
r = 1
K = 10
a = 0.2
e = 0.5
d = 0.4

[[claim]]
id = "y-star"
where = "Equation 4"
at = "E2"
quantity = "ys"
equals = "r*(1 - xs/K)/e"

[[claim]]
id = "reversed"
where = "Proposition 1"
at = "E1"
says = "stable"
iff = "R0 > 1"

[[claim]]
id = "edge"
where = "Remark 2"
at = "E1"
says = "stable"
when = "R0 <= 1"

[[claim]]
id = 'id {HOSTILE}'
where = '[{HOSTILE}'
note = '{HOSTILE}'
says = "bounded"

[[claim]]
id = "bounded-again"
says = "bounded"

[[figure]]
kind = "bifurcation"
where = "Figure 2"
values = "base"
vary = {{ d = [0.1, 2] }}
marks = ["0.8"]
"""
TINY = '[equations]\nx = "r*x*(1 - x/K)"\n'
BROWSER_FLAGS = [f"--disable-{name}" for name in ("gpu", "quic", "background-networking", "component-update", "sync")]


@pytest.fixture(scope="module")
def audit(tmp_path_factory, lotka):
    folder = tmp_path_factory.mktemp("audit")
    text = re.sub('title = ".*"', lambda _: f"title = '{HOSTILE}'", lotka) + CLAIMS
    (folder / "m.toml").write_text(text, encoding="utf-8")
    write_reports({"m": load(folder / "m.toml")}, folder, format=("tex", "html"))
    return folder


@pytest.fixture(scope="module")
def source(audit):
    return (audit / "m.tex").read_text()


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "tiny.toml").write_text(TINY)
    return {"tiny": load(tmp_path / "tiny.toml")}


def test_it_compiles_within_the_margin_and_text_stays_text(audit, typeset):
    result = typeset(audit / "m.tex")
    assert result.overfull == 0
    assert result.text.count("input{gone}") >= 3
    assert "file of this figure is missing" not in result.text


def test_findings_come_first_and_worst_first(source):
    summary = source[: source.index("The model")]
    places = [
        summary.index(place)
        for place in ("change a conclusion", "Proposition 1", "Misprints", "Equation 4", "borderline", "Remark 2")
    ]
    assert places == sorted(places)
    assert "5 statements checked: 2 proved and 3 refuted" in summary
    assert "$e$ should be $a$" in summary
    assert "conversion" not in summary


def test_the_fix_is_marked(source):
    assert r"{\changed{e}}" in source
    assert r"{\changed{a}}" in source


def test_the_derivation_uses_the_authors_terms_and_states_its_check(source):
    assert r"r x \left(1 - \frac{x}{K}\right) - a x y" in source
    assert "exists exactly when $R_{0} > 1$" in source
    assert "Newton" in source


def test_a_printed_threshold_stands_beside_the_exact_one(source):
    # The predator invades while d < e a K = 1.
    assert re.search(r"Figure 2.*\$0\.8\$.*\$d = 1\$.*differs", source)


def test_a_proof_is_printed_once(source):
    assert re.search(r"\\textbf\{bounded-again\}.*\n\\field\{Proof\} By .*Theorem~B", source)


def test_the_index_has_the_counts(audit):
    row = next(line for line in (audit / "README.md").read_text(encoding="utf-8").splitlines() if "m.tex" in line)
    assert row.endswith("| 5 | 2 | 0 | 3 | 0 | 0 | 0 | 0 |")
    assert "<script>" not in row


def test_the_page_works_offline_in_a_browser(audit, chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS).new_page(offline=True)
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto((audit / "m.html").as_uri())
        assert (len(requests), errors, page.evaluate("window.hacked")) == (1, [], None)
        assert page.inner_text("h1") == HOSTILE
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        above, below = (page.locator("mfrac").first.locator("> *").nth(n).bounding_box() for n in (0, 1))
        assert above["y"] + above["height"] <= below["y"]
        assert page.locator("figure svg").first.bounding_box()["height"] > 100
        for verdict, count in (("refuted", 3), ("proved", 2), ("all", 5)):
            page.get_by_role("button", name=verdict).click()
            assert page.locator(".claim:visible").count() == count


def test_a_model_with_no_claims_gets_a_derivation_and_no_audit(tiny, tmp_path):
    assert write_reports(tiny, tmp_path) == [tmp_path / "README.md", tmp_path / "tiny.tex"]
    body = (tmp_path / "tiny.tex").read_text().partition(r"\begin{document}")[2]
    assert "Equilibria" in body
    assert not re.search("findings of|of findings|claim|Audit", body)


def test_check_finds_stale_and_missing_files_and_writes_nothing(tiny, tmp_path):
    out, formats = tmp_path / "out", ("tex", "html")
    assert len(write_reports(tiny, out, format=formats, check=True)) == 3
    assert not out.exists()
    write_reports(tiny, out, format=formats)
    (out / "tiny.tex").write_text("edited")
    assert write_reports(tiny, out, format=formats, check=True) == [out / "tiny.tex"]
    assert (out / "tiny.tex").read_text() == "edited"


def test_another_process_and_matplotlib_find_the_report_current(audit):
    page = (audit / "m.html").read_text(encoding="utf-8")
    (audit / "m.html").write_text(page.replace("<svg ", '<svg data-version="other" '), encoding="utf-8")
    arguments = ["report", "m.toml", "--out", ".", "--check", "--format", "tex", "--format", "html"]
    script = f"from symbolic.cli.main import main; raise SystemExit(main({arguments}))"
    done = subprocess.run([sys.executable, "-c", script], cwd=audit, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert done.returncode == 0


def test_a_readme_of_the_users_is_left_alone(tiny, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert tmp_path / "REPORTS.md" in write_reports(tiny, tmp_path)
    assert (tmp_path / "README.md").read_text() == "mine"


def test_a_pdf_is_the_same_every_time(source, pdflatex):
    first, second = (pdf.compiled("m", source.encode(), {}) for _ in range(2))
    assert first.startswith(b"%PDF")
    assert first == second


def test_without_tex_it_says_what_to_install(tiny, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="Install TeX Live"):
        write_reports(tiny, tmp_path / "out", format="pdf")


def test_a_failed_run_leaves_the_earlier_report_whole(tiny, tmp_path, monkeypatch):
    (tmp_path / "tiny.tex").write_text("earlier")
    monkeypatch.setattr(pdf, "engine", lambda: [sys.executable, "-c", "print('! Emergency stop.'); exit(1)"])
    with pytest.raises(InputError, match="Emergency stop"):
        write_reports(tiny, tmp_path, format="pdf")
    assert (tmp_path / "tiny.tex").read_text() == "earlier"


def test_a_spent_budget_is_said(tiny, tmp_path):
    write_reports(tiny, tmp_path, budget=1e-6)
    assert "ran out of time" in (tmp_path / "tiny.tex").read_text()
