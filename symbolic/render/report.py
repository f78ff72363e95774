"""Writing the reports on some papers, with an index, or checking that those on disk are current."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from symbolic.audit.dossier import Dossier, gather
from symbolic.errors import InputError
from symbolic.model.paper import Paper
from symbolic.proof import clock
from symbolic.render import html, pdf, tex
from symbolic.render.content.report import report
from symbolic.render.content.summary import VERDICTS, tally
from symbolic.render.files import check_writable, replace_files
from symbolic.render.pictures import Illustration, illustrate

FORMATS = ("tex", "pdf", "html")
# Seconds for each paper. Claims get more than they need, so that a busy machine reaches the same verdicts.
_BUDGET_WITH_CLAIMS, _BUDGET_WITHOUT = 240, 60
_FIGURES_SHARE = 0.2
_INDEX_MARK = "<!-- Written by `symbolic report`. -->"


def write_reports(
    papers: Mapping[str, Paper],
    out: Path,
    *,
    format: str | Sequence[str] = "tex",
    check: bool = False,
    budget: float | None = None,
) -> list[Path]:
    """The reports and the index written to `out`; with `check`, the files there that are missing or stale.

    Each key of `papers` is the name of a report. `budget` is in seconds for each paper.
    """
    formats = {format} if isinstance(format, str) else set(format)
    if unknown := formats - set(FORMATS):
        raise InputError(f"unknown format {min(unknown)!r}; choose from {', '.join(FORMATS)}")
    if not check:
        _check_destinations(papers, out, formats)
    formats |= {"tex"} if "pdf" in formats else set()
    seconds = sum(budget or _default_budget(paper) for paper in papers.values())
    drawn_as = () if check else [kind for name, kind in (("tex", "pdf"), ("html", "svg")) if name in formats]
    with clock.limit(seconds):
        has_figures = any(section.figures for paper in papers.values() for section in paper.sections)
        gathered = gather(list(papers.values()), seconds * (1 - _FIGURES_SHARE * has_figures))
        dossiers = dict(zip(papers, gathered, strict=True))
        illustrations = illustrate(dossiers, drawn_as)
    files = {_index_name(out): index(dossiers).encode()}
    for name, dossier in dossiers.items():
        files |= report_files(name, dossier, illustrations[name], formats, check)
    if check:
        return [out / path for path, content in files.items() if not _is_current(out / path, content)]
    replace_files({out / path: content for path, content in files.items()})
    return [out / path for path in files if len(path.parts) == 1]


def report_files(
    name: str, dossier: Dossier, illustrations: Sequence[Sequence[Illustration]], formats: set[str], check: bool = False
) -> dict[Path, bytes]:
    """By path within the folder of reports. For a `check`, nothing is drawn or compiled."""
    document = report(name, dossier, illustrations)
    drawn = [each for chapter in illustrations for each in chapter if not each.failure]
    files: dict[Path, bytes] = {}
    if "tex" in formats:
        figures = {Path("figures", f"{each.name}.pdf"): each.files.get("pdf", b"") for each in drawn}
        source = tex.render("report.tex.j2", document=document).encode()
        files |= {Path(f"{name}.tex"): source, **figures}
        if "pdf" in formats:
            files[Path(f"{name}.pdf")] = b"" if check else pdf.compiled(name, source, figures)
    if "html" in formats:
        drawings = {each.name: each.files["svg"].decode() for each in drawn if each.files}
        files[Path(f"{name}.html")] = html.page(document, drawings).encode()
    return files


def index(dossiers: Mapping[str, Dossier]) -> str:
    """The same in every format, so that writing one format does not make another stale."""
    rows = [["report", "title", "statements", *VERDICTS, "not checkable"], ["---", "---", *["---:"] * 8]]
    for name, dossier in sorted(dossiers.items()):
        counts = tally(dossier.verdicts)
        numbers = [counts.total(), *(counts[verdict] for verdict in VERDICTS), len(dossier.paper.unchecked)]
        rows.append([f"[{_markdown(name)}]({quote(name)}.tex)", _markdown(dossier.paper.title), *map(str, numbers)])
    return tex.render("README.md.j2", mark=_INDEX_MARK, rows=rows)


def _default_budget(paper: Paper) -> float:
    return _BUDGET_WITH_CLAIMS if any(section.claims for section in paper.sections) else _BUDGET_WITHOUT


def _check_destinations(papers: Mapping[str, Paper], out: Path, formats: set[str]) -> None:
    if "pdf" in formats:
        pdf.engine()
    for path in (out / _index_name(out), *(out / f"{name}.{suffix}" for name in papers for suffix in sorted(formats))):
        check_writable(path)


def _index_name(out: Path) -> Path:
    """A README that someone else wrote is left alone."""
    readme = out / "README.md"
    return Path("REPORTS.md" if readme.is_file() and _INDEX_MARK.encode() not in readme.read_bytes() else readme.name)


def _is_current(path: Path, content: bytes) -> bool:
    """Drawings and PDFs vary with Matplotlib and TeX, so they need only be there. Their sources are compared."""
    if not path.is_file():
        return False
    if path.suffix == ".pdf":
        return path.read_bytes().startswith(b"%PDF")
    found = path.read_bytes().replace(b"\r\n", b"\n")
    return (
        html.without_drawings(found.decode(errors="replace")) == content.decode()
        if path.suffix == ".html"
        else found == content
    )


def _markdown(text: str) -> str:
    entities = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
    return re.sub(r"[<>&\\`*_\[\]|$~]", lambda found: entities.get(found[0], f"\\{found[0]}"), " ".join(text.split()))
