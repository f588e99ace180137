"""What a lab or a chapter asks of a student, read from the teacher's copy of its notebook."""

import re
from pathlib import Path
from typing import NamedTuple

from cells import checks_in, code_cells, is_solution, read_notebook
from launch import is_set_up
from nbformat import NotebookNode

from unitcat.errors import UnitcatError

_NOT_RUN = re.compile(r"^# Not run when marked\b", re.M)
_ATTEMPT = re.compile(r"^lab\.attempt\((\w+), (\w+)\)", re.M)
_RUBRIC = re.compile(r"^\| *([^|]+?) *\| *(\d+(?:\.\d+)?) *\| *(automatically|by the teacher) *\|", re.M)


class Task(NamedTuple):
    title: str
    marks: float
    check: str
    answer: str | None  # the name that a lab's starting code gives to the answer


class Scheme(NamedTuple):
    tasks: list[Task]
    by_hand: dict[str, float]
    cells: list[str]  # the teacher's code, as far as the last check


def code_to_run(notebook: NotebookNode) -> list[NotebookNode]:
    return [c for c in code_cells(notebook) if not is_set_up(c) and not _NOT_RUN.search(c.source)]


def read_scheme(path: Path) -> Scheme:
    """A lab's marks are those of its rubric. A chapter has no rubric, and each exercise is worth one."""
    notebook = read_notebook(path)
    cells = code_to_run(notebook)
    solved = "\n".join(cell.source for cell in cells if is_solution(cell))
    places = {f.name: i for i, cell in enumerate(cells) for f in checks_in(cell) if f"{f.name}(" in solved}
    if not places:
        raise UnitcatError(f"{path} has no exercises with solutions: name a lab or chapter of the full book")
    rows = _RUBRIC.findall("\n".join(c.source for c in notebook.cells if c.cell_type == "markdown"))
    automatic = [(title, float(marks)) for title, marks, how in rows if how == "automatically"]
    automatic = automatic or [(f"Exercise {n}", 1.0) for n in range(1, len(places) + 1)]
    if len(automatic) != len(places):
        raise UnitcatError(f"the rubric in {path} must have one row marked automatically for each check")
    answers = dict(_ATTEMPT.findall("\n".join(cell.source for cell in cells)))
    given = [c for c in cells[: max(places.values()) + 1] if not is_solution(c)]
    return Scheme(
        [Task(*row, check, answers.get(check)) for row, check in zip(automatic, places, strict=True)],
        {title: float(marks) for title, marks, how in rows if how != "automatically"},
        [cell.source for cell in given if not _ATTEMPT.search(cell.source)],
    )
