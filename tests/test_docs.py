"""Every example in the manual runs, and prints what the page shows."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from decmin.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))] if "```p" in page.read_text()]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.filterwarnings("error::decmin.InputWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for kind, text in re.findall(r"^```(python|pycon|console)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE):
        if kind == "pycon":
            session = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(session, clear_globs=False).failed
            names = session.globs
        elif kind == "console":
            command, expected = text.split("\n", 1)
            assert main(shlex.split(command.removeprefix("$ decmin"))) == 0
            printed = capsys.readouterr()
            assert doctest.OutputChecker().check_output(expected, printed.out, FLAGS)
            assert "note:" not in printed.err
        elif "__main__" in text:
            Path("script.py").write_text(text.replace("n_workers=2", "n_workers=1"))  # each takes seconds to start
            subprocess.run([sys.executable, "script.py"], check=True)
        else:
            exec(text, names)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


@pytest.mark.parametrize(
    "name", ["rosters", "loads", "flows", "shapes", "polyhedra", "matroids", "baseflows", "connectivity"]
)
def test_benchmarks_run(name):
    assert import_module(f"benchmarks.{name}").run(quick=True).startswith("|")
