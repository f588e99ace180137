"""Write a copy of the project in which every solution is an empty cell to fill in.

    python scripts/student_copy.py ../unitcat-course

The copy installs and runs as the checkout does. It has no git history, which would hold the solutions.
For the same reason it does not name the book's repository in pyproject.toml, or link to Colab or Binder.
"""

import ast
import re
from pathlib import Path

from cells import checks_in, code_cells, is_solution, read_notebook, write_notebook
from checkout import ROOT, copy_project, notebooks
from command import new_parser, run
from launch import is_links
from nbformat import NotebookNode

from unitcat.errors import UnitcatError
from unitcat.files import replacing_folder

_ADDRESS = re.compile(r'^"?repository"? *=.*\n?', re.M | re.I)


def remove_solutions(notebook: NotebookNode) -> int:
    """Put a prompt in place of each solution, and clear the outputs below. Returns how many there were."""
    checks: dict[str, str] = {}
    count = 0
    for cell in code_cells(notebook):
        if not is_solution(cell):
            checks |= {check.name: ast.unparse(check.args) for check in checks_in(cell)}
            if count:  # in a lab, what follows a solution shows what the solution does
                cell.outputs = []
            continue
        calls = [f"# {name}({takes})" for name, takes in checks.items() if f"{name}(" in cell.source]
        prompt = "# Write your answer here, and check it with:" if calls else "# Write your answer here."
        cell.update(source="\n".join([prompt, *calls]), outputs=[], execution_count=None, metadata={})
        count += 1
    return count


def write_student_copy(root: Path, folder: Path) -> int:
    """Copy the project at `root` to a new `folder`. Returns the number of solutions left out."""
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise UnitcatError(f"{folder} is there already, and may hold someone's answers: name a new folder")
    if folder.resolve().is_relative_to(root):
        raise UnitcatError(f"{folder} is inside the checkout: name a folder outside it")
    count = 0
    with replacing_folder(folder) as copy:
        copy_project(root, copy)
        settings = (copy / "pyproject.toml").read_text(encoding="utf-8")
        (copy / "pyproject.toml").write_text(_ADDRESS.sub("", settings), encoding="utf-8")
        for path in notebooks(copy):
            notebook = read_notebook(copy / path)
            notebook.cells = [cell for cell in notebook.cells if not is_links(cell)]
            count += remove_solutions(notebook)
            write_notebook(copy / path, notebook)
    return count


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new or empty folder")
    folder = parser.parse_args().folder
    print(f"Wrote {folder}, with {write_student_copy(ROOT, folder)} answers to fill in.")


if __name__ == "__main__":
    run(main)
