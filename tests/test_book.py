"""The book has one route, and every chapter and exercise has the parts that a reader relies on."""

import ast
import os
import re
from pathlib import Path

import pytest
from cells import SILENT, checks_in, code_cells, is_solution, read_notebook, split_directives
from checkout import ROOT, notebooks, route

ROUTE = route(ROOT)


def name(path):
    return path.relative_to("nbs").with_suffix("").as_posix()


def title(path):
    return read_notebook(ROOT / path).cells[0].source.splitlines()[0].removeprefix("# ")


def prose(path):
    cells = read_notebook(ROOT / path).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def link(start, path):
    return Path(os.path.relpath(path, start.parent)).as_posix()


each_chapter = pytest.mark.parametrize("path", ROUTE, ids=name)


def test_the_index_lists_the_route_in_order():
    index = Path("nbs/index.ipynb")
    listed = re.findall(r"\[(\d+\. [^]]+)\]\(([^)]+)\)", prose(index))
    assert listed == [(title(path), link(index, path)) for path in ROUTE]


@each_chapter
def test_a_chapter_has_its_number_its_aims_its_time_and_a_summary(path):
    opening = read_notebook(ROOT / path).cells[0].source
    number = ROUTE.index(path) + 1
    assert title(path).startswith(f"{number}. ") and path.name.startswith(f"{number:02}_")
    assert "After this chapter you will be able to:\n\n- " in opening
    assert re.search(r"about \d+ minutes to read, and its code runs in (about|under) ", opening)
    assert re.findall(r"^## (Summary|Exercises)$", prose(path), re.M) == ["Summary", "Exercises"]


@pytest.mark.parametrize("path", ROUTE[:-1], ids=name)
def test_a_chapter_ends_with_a_link_to_the_next(path):
    following = ROUTE[ROUTE.index(path) + 1]
    expected = f"Next: [{title(following)}]({link(path, following)})"
    assert read_notebook(ROOT / path).cells[-1].source == expected


@pytest.mark.parametrize("path", notebooks(ROOT), ids=name)
def test_a_chapter_is_cited_by_its_own_number(path):
    for number, target in re.findall(r"\[[Cc]hapter (\d+)[^]]*\]\(([^)#]+)", prose(path)):
        assert Path(os.path.normpath(path.parent / target)) == ROUTE[int(number) - 1]


@each_chapter
def test_a_chapter_has_something_to_hear_and_pictures_with_alt_text(path):
    cells = code_cells(read_notebook(ROOT / path))
    shown = [(cell, output.get("data", {})) for cell in cells for output in cell.outputs]
    assert any(SILENT in data.get("text/markdown", "") for _, data in shown)
    pictures = [cell for cell, data in shown if "image/png" in data]
    assert (
        pictures and [cell.id for cell in pictures if "fig-alt" not in split_directives(cell.source)[0]] == []
    )


@each_chapter
def test_a_chapter_has_an_exercise_for_the_ear_or_for_a_pencil(path):
    assert re.search(r"^\*\*\d\. (Pencil and paper|Listening)", prose(path), re.M)


@pytest.mark.parametrize("path", notebooks(ROOT), ids=name)
def test_every_check_has_a_hint_a_solution_and_a_wrong_answer_to_refuse(path):
    cells = code_cells(read_notebook(ROOT / path))
    solutions = "\n".join(cell.source for cell in cells if is_solution(cell))
    for check in [] if name(path) == "src/labs/exercise" or not solutions else sum(map(checks_in, cells), []):
        code = ast.unparse(check)
        assert re.match(r"@(book\.exercise|lab\.task)\(", code), check.name
        assert "np.testing" not in code, f"{check.name} would print the answer"
        assert f"{check.name}(" in solutions and f"{check.name}.rejects(" in solutions, check.name
