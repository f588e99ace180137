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


def _solved_checks(cells: list[NotebookNode]) -> dict[str, int]:
    """Each check that a solution calls, and the place of the cell that defines it."""
    solved = "\n".join(cell.source for cell in cells if is_solution(cell))
    places = {check.name: place for place, cell in enumerate(cells) for check in checks_in(cell)}
    return {name: place for name, place in places.items() if f"{name}(" in solved}


def _rubric(notebook: NotebookNode, how: str) -> list[tuple[str, float]]:
    """The title and marks of each row of the rubric that is marked in this way."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return [(title, float(marks)) for title, marks, way in _RUBRIC.findall(prose) if way == how]


def read_scheme(path: Path) -> Scheme:
    """A lab's marks are those of its rubric. A chapter has no rubric, and each exercise is worth one."""
    notebook = read_notebook(path)
    cells = code_to_run(notebook)
    checks = _solved_checks(cells)
    if not checks:
        raise UnitcatError(f"{path} has no exercises with solutions: name a lab or chapter of the full book")
    rows = _rubric(notebook, "automatically") or [(f"Exercise {n + 1}", 1.0) for n in range(len(checks))]
    if len(rows) != len(checks):
        raise UnitcatError(f"the rubric in {path} must have one row marked automatically for each check")
    answers = dict(_ATTEMPT.findall("\n".join(cell.source for cell in cells)))
    tasks = [Task(*row, check, answers.get(check)) for row, check in zip(rows, checks, strict=True)]
    given = cells[: max(checks.values()) + 1]
    code = [cell.source for cell in given if not is_solution(cell) and not _ATTEMPT.search(cell.source)]
    return Scheme(tasks, dict(_rubric(notebook, "by the teacher")), code)
