"""The manual's walk-throughs run as they are written, on the files in examples/."""

import re
import shlex
import shutil

import pytest
from typer.testing import CliRunner

from pumpwatch import engineering
from pumpwatch.cli.main import app
from support.needs import ROOT

PAGES = ("engineering", "audit", "pipes", "duty-point", "selection", "boosters", "diesel")


def blocks(page, language):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands(page):
    """But for those on the reader's own site file."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    found = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("pumpwatch ")]
    return [words for words in found if "site.yaml" not in words]


@pytest.mark.parametrize("page", PAGES)
def test_a_walk_through(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("*.db*"))
    monkeypatch.chdir(tmp_path)
    assert commands(page) or blocks(page, "python")
    for words in commands(page):
        done = CliRunner().invoke(app, words, catch_exceptions=False)
        assert done.exit_code == 0 and done.stdout.strip(), done.output
    for code in blocks(page, "python"):
        exec(code, {})
        assert capsys.readouterr().out


def test_every_example_is_walked_through():
    named = {word for page in PAGES for words in commands(page) for word in words}
    files = [
        path.relative_to(ROOT) for path in (ROOT / "examples").rglob("*") if path.suffix in (".yaml", ".csv")
    ]
    assert files and [path for path in files if not {str(path), str(path.parent)} & named] == []


def test_the_manual_names_each_public_function():
    manual = (ROOT / "docs/engineering.md").read_text(encoding="utf-8")
    assert [name for name in engineering.__all__ if f"`{name}`" not in manual] == []
