"""The map of the papers is complete, and leads to code and chapters that exist."""

import json
import pkgutil
import re
from pathlib import Path

import pytest

PAPERS = Path(__file__).parents[1] / "nbs" / "papers"
NUMBERED = {  # how many of each the paper has
    "Sakai and Shu 2005": {"Eq.": 9, "Table": 0, "Fig.": 1},
    "Sakai, Kawahara and Kawai 2011": {"Eq.": 16, "Table": 3, "Fig.": 6},
    "Vepa and King 2003": {"Eq.": 3, "Table": 5, "Fig.": 2},
    "Akamine and Kagoshima 1998": {"Eq.": 13, "Table": 0, "Fig.": 5},
    "Hirai and Tenpaku 2004": {"Eq.": 9, "Table": 0, "Fig.": 7},
}
each_paper = pytest.mark.parametrize("paper", NUMBERED)


def prose(name):
    cells = json.loads((PAPERS / name).read_text(encoding="utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


def rows(paper):
    """The cells of a paper's table: its item, what that is, its chapters and its code."""
    section = prose("overview.ipynb").split(f"\n## {paper}\n")[1].split("\n## ")[0]
    lines = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line] for line in lines[2:]]


def links(cell):
    return re.findall(r"\]\(([^)]+\.ipynb)\)", cell)


@each_paper
def test_every_equation_table_and_figure_has_one_row(paper):
    found = [item for item, *_ in rows(paper) if not item.startswith("Section")]
    expected = [f"{kind} {n + 1}" for kind, count in NUMBERED[paper].items() for n in range(count)]
    assert sorted(found) == sorted(expected)


@each_paper
def test_every_name_exists_and_is_public(paper):
    for item, _, _, code in rows(paper):
        for name in [] if code == "–" else code.split(", "):
            assert re.fullmatch(r"`[a-z]\w*(\.[A-Za-z]\w*)+`", name), item
            pkgutil.resolve_name("unitcat." + name.strip("`"))


@each_paper
def test_every_row_has_a_chapter_and_an_equation_is_in_the_first(paper):
    for item, what, chapters, _ in rows(paper):
        assert links(chapters) and all((PAPERS / link).exists() for link in links(chapters)), item
        if item.startswith("Eq."):
            n = re.findall(r"Eq\. (\d+)", f"{item} {what}")[-1]  # a row may give its number in another paper
            assert re.search(rf"\\tag\{{{n}\}}|Eq\. {n}\b", prose(links(chapters)[0])), item
