"""The examples in the README and the manual run, each page from top to bottom in a folder of its own.

- A block whose first line is a comment holding a file name (`# sir.toml`, `% paper.tex`) is saved under that name.
- A `python` block runs, and a `pycon` block is a doctest. A `toml` block with `[equations]` must load.
- In `sh` and `console` blocks, the `symbolic` and `pdflatex` commands run. Output shown after a `$` line must match,
  up to white space and `...`.
- `<!-- not run -->` on the line before a block leaves it out.
"""

import doctest
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from symbolic import load

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^(<!-- not run -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"[#%] ([\w-]+\.(?:toml|py|tex))\b")
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def commands(language, body):
    """Each command, with the output shown for it."""
    pieces = re.split(r"^\$ ", body, flags=re.MULTILINE)[1:] if language == "console" else body.splitlines()
    for piece in pieces:
        line, _, shown = piece.partition("\n")
        yield shlex.split(line, comments=True), shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, command, request):
    for folder in (*ROOT.glob("derivations"), *ROOT.glob("examples")):
        shutil.copytree(folder, tmp_path / folder.name)
    namespace = {}
    for left_out, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if left_out:
            continue
        if named := FILE_NAME.match(body):
            Path(named[1]).write_text(body, encoding="utf-8")
        if language == "python":
            exec(compile(body, page.name, "exec"), namespace)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, namespace, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=LOOSELY).run(test, clear_globs=False).failed
            namespace.update(test.globs)
        elif language == "toml" and "[equations]" in body:
            Path("block.toml").write_text(body, encoding="utf-8")
            assert load("block.toml").sections
        elif language in ("sh", "console"):
            for words, shown in commands(language, body):
                if words[:1] == ["symbolic"]:
                    result = command(*words[1:])
                    assert result.status in (0, 1), f"{words}: {result.err}"
                    output = result.out + result.err
                    assert not shown or doctest.OutputChecker().check_output(shown, output, LOOSELY), output
                elif words[:1] == ["pdflatex"]:
                    program = [request.getfixturevalue("pdflatex"), "-interaction=nonstopmode", *words[1:]]
                    compiled = subprocess.run(program, capture_output=True, text=True, errors="replace")
                    assert compiled.returncode == 0, compiled.stdout[-2000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_files_resolve(page):
    targets = re.findall(
        r"\]\(([\w./-]+\.\w+|[\w./-]+/)(?:#[\w-]+)?\)", BLOCK.sub("", page.read_text(encoding="utf-8"))
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []
