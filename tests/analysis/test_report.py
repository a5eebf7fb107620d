import shutil
import subprocess

import pytest

from analysis.report import write_report
from problems.errors import InputError
from tests.analysis.samples import record, store

NAME = r"[<script>$\oops{$_&%#~^"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    runs = [
        record(NAME, f"_{NAME}", status="optimal", objective=11, bound=11),
        record(NAME, "grasp"),
        record(NAME, "grasp", 1, status="failed", reason="error", error="<script> broke"),
    ]
    store(folder, runs)
    return write_report(folder)


def test_the_page_flags_trouble_and_keeps_names_as_text(page):
    text = page.read_text()
    assert "<script>" not in text
    for words in ("claims that 11 is optimal", "&lt;script&gt; broke", "10 (1 of 2)"):
        assert words in text
    assert (page.parent / "cactus.svg").is_file()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_tables_compile(page):
    body = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{methods}\input{instances}"
    (page.parent / "paper.tex").write_text(body + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=page.parent, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stdout[-800:]


def test_a_report_needs_runs_but_no_proofs(tmp_path):
    with pytest.raises(InputError, match="no runs"):
        write_report(tmp_path)
    store(tmp_path, [record()])
    assert "No run proved" in write_report(tmp_path).read_text()
