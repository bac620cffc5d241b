"""Every Python block in the docs runs, and prints the text block that follows it."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import censorfit as cf

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_examples(page, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for code, printed in BLOCK.findall(page.read_text()):
        exec(code, names)
        assert capsys.readouterr().out == printed
    plt.close("all")


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs" / "reference.md").read_text()
    members = [
        name for kind in (cf.Family, cf.Fit, cf.Estimator, cf.Censored) for name in vars(kind)
    ]
    names = [*cf.__all__, *cf.plot.__all__, *members, *cf.StudyRow._fields, *cf.Status.__members__]
    assert [n for n in names if n[0] != "_" and not re.search(rf"\b{n}\b", reference)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
