"""Write a copy of the project in which every solution is an empty cell to fill in.

    python scripts/student_copy.py ../unitcat-course

The copy installs and runs as the checkout does. It has no git history, which would hold the solutions.
"""

import re
from pathlib import Path

from cells import code_cells, read_notebook, split_directives, write_notebook
from checkout import ROOT, copy_project, notebooks
from command import new_parser, run
from nbformat import NotebookNode

from unitcat.errors import UnitcatError
from unitcat.files import replacing_folder


def remove_solutions(notebook: NotebookNode) -> int:
    """Put a prompt in place of each solution, and clear the outputs below. Returns how many there were."""
    checks: dict[str, str] = {}
    count = 0
    for cell in code_cells(notebook):
        directives, code = split_directives(cell.source)
        if not directives.get("code-summary", "").strip("\"'").startswith("Solution"):
            checks |= re.findall(r"^def (check_\w+)(\(.*\)).*:$", code, re.M)
            if count:  # in a lab, what follows a solution shows what the solution does
                cell.outputs = []
            continue
        calls = [f"# {name}{takes}" for name, takes in checks.items() if re.search(rf"\b{name}\b", code)]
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
        for path in notebooks(copy):
            notebook = read_notebook(copy / path)
            if removed := remove_solutions(notebook):
                write_notebook(copy / path, notebook)
                count += removed
    return count


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new or empty folder")
    folder = parser.parse_args().folder
    print(f"Wrote {folder}, with {write_student_copy(ROOT, folder)} answers to fill in.")


if __name__ == "__main__":
    run(main)
