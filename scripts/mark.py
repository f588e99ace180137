"""Mark a folder of students' notebooks by the checks of a lab or a chapter, and write a CSV file.

    python scripts/mark.py nbs/labs/join.ipynb submissions -o marks.csv

This RUNS THE STUDENTS' CODE, with your rights. It is no sandbox: use an account or a machine that holds
nothing of value. nbs/labs/teaching.ipynb explains the marks.
"""

import csv
import json
import logging
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cells import read_notebook
from checkout import ROOT
from command import add_jobs, new_parser, run
from execution import kernel_environment
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from mark_scheme import Scheme, Task, code_to_run, read_scheme
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_notebook

from unitcat.errors import UnitcatError
from unitcat.files import replacing_file

_SHARE = 10  # a cell may take a tenth of the time, so that one endless answer leaves time for the others
_GRACE = 10  # seconds for which an interrupted cell may go on before its kernel is given up
_LOG = logging.Logger("mark", logging.CRITICAL)
Row = dict[str, Any]


def _grade_cell(task: Task) -> NotebookNode:
    """A test cell as nbgrader knows it: it earns its points unless it ends in an error."""
    grade = {"grade": True, "grade_id": task.check, "points": task.marks, "solution": False, "locked": True}
    code = f"__import__('mark_kernel').judge({task.check!r}, {task.answer!r})"
    return new_code_cell(code, metadata={"nbgrader": grade})


def _execute(scheme: Scheme, cells: list[NotebookNode], deadline: float, each: float) -> int:
    """Run `cells` in a new kernel and an empty folder. Returns how many ran before it died or time ran out.

    We drive nbgrader's executor ourselves, because `nbgrader autograde` limits only the time of a cell, and
    gives no marks at all to a notebook whose kernel dies.
    """
    from nbgrader.preprocessors import Execute

    checks = [task.check for task in scheme.tasks]
    first = new_code_cell(f"__import__('mark_kernel').prepare({scheme.cells!r}, {checks!r})")

    def allowed(cell: NotebookNode) -> float:
        return max(min(deadline - time.monotonic(), 1e6 if cell is first else each), 0.01)

    client = Execute(timeout_func=allowed, iopub_timeout=_GRACE, shutdown_kernel="immediate", log=_LOG)
    client.extra_arguments = ["--HistoryManager.enabled=False", "--log-level=CRITICAL"]
    client.nb = new_notebook(cells=[first, *cells])
    client.km = AsyncKernelManager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    client.reset_execution_trackers()
    environment = kernel_environment(ROOT) | {"MPLBACKEND": "agg"}
    environment["PYTHONPATH"] += os.pathsep + str(Path(__file__).parent)
    with (
        tempfile.TemporaryDirectory(prefix="unitcat-mark-", ignore_cleanup_errors=True) as folder,
        Path(os.devnull).open("wb") as void,
        client.setup_kernel(cwd=folder, env=environment, stdout=void, stderr=void, cleanup_kc=True),
    ):
        for place, cell in enumerate(client.nb.cells):
            try:
                if time.monotonic() < deadline:
                    client.execute_cell(cell, place)
                    if cell is first and (problem := _problem(first)) and time.monotonic() < deadline:
                        raise UnitcatError(f"the teacher's own cells failed: {problem}")
                    continue
            except (CellTimeoutError, DeadKernelError):
                pass
            return max(place - 1, 0)
    return len(cells)


def _problem(cell: NotebookNode) -> str:
    for output in reversed(cell.outputs):
        if output.output_type == "error":
            late = output.ename in ("CellTimeoutError", "KeyboardInterrupt")
            return "Out of time." if late else " ".join(output.evalue.split())[:200] or output.ename
    return ""


def mark_code(scheme: Scheme, code: list[str], seconds: float) -> Row:
    """The marks that these cells earn. If one kills the kernel, the rest are run again without it."""
    from nbgrader.utils import determine_grade

    deadline, code, waiting = time.monotonic() + seconds, list(code), list(scheme.tasks)
    row: Row = {task.title: 0 for task in waiting}
    notes = []
    while waiting and time.monotonic() < deadline:
        own, graded = [new_code_cell(source) for source in code], [_grade_cell(task) for task in waiting]
        ran = _execute(scheme, own + graded, deadline, seconds / _SHARE)
        for cell in graded[: max(ran - len(own), 0)]:
            task = waiting.pop(0)
            cell.outputs = [output for output in cell.outputs if output.output_type == "error"]
            row[task.title] = determine_grade(cell)[0]
            if cell.outputs:
                notes.append(f"{task.title}: {_problem(cell)}")
        if not waiting or time.monotonic() >= deadline:
            if any(_problem(cell) == "Out of time." for cell in own):
                notes.append("A cell ran out of time.")
        elif ran < len(own):
            notes.append(f"A cell crashed or would not stop, and was left out: {code.pop(ran)[:40]!r}.")
        else:
            notes.append(f"{waiting.pop(0).title}: It crashed or would not stop.")
    notes += [f"{task.title}: Out of time." for task in waiting]
    return row | {"automatic total": sum(row.values()), "notes": " ".join(notes)}


def _submitted_code(path: Path) -> list[str]:
    """The code of a notebook. Nothing else in it is read, so its outputs and metadata cannot matter."""
    cells = json.loads(path.read_bytes())["cells"]
    kept = [{"cell_type": cell["cell_type"], "source": "".join(cell["source"])} for cell in cells]
    return [cell.source for cell in code_to_run(from_dict({"cells": kept}))]


def mark_file(scheme: Scheme, path: Path, seconds: float) -> Row:
    try:
        code = _submitted_code(path)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return {"notes": "Not marked: this cannot be read as a notebook."}
    try:
        return mark_code(scheme, code, seconds)
    except Exception as error:  # one submission must not cost the marks of the others
        return {"notes": f"Not marked: {' '.join(str(error).split())[:200] or type(error).__name__}"}


def submissions(folder: Path) -> list[Path]:
    """Every file in `folder` or below it, apart from hidden ones, so that none is passed over in silence."""
    found = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    shown = [path for path in found if not any(part.startswith((".", "__")) for part in path.parts)]
    if not shown:
        raise UnitcatError(f"{folder} is not a folder that holds submissions")
    return sorted(shown)


def _shown(value: str | float) -> str:
    """A leading apostrophe stops a spreadsheet from running a student's text as a formula."""
    if not isinstance(value, str):
        return f"{value:g}"
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def write_marks(path: Path, scheme: Scheme, rows: list[Row]) -> None:
    marks = {task.title: task.marks for task in scheme.tasks}
    marks |= {"automatic total": sum(marks.values())} | scheme.by_hand
    with (
        replacing_file(path) as temporary,
        temporary.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        table = csv.writer(file)
        table.writerow(["submission", *(f"{title} (of {most:g})" for title, most in marks.items()), "notes"])
        table.writerows([_shown(row.get(key, "")) for key in ["submission", *marks, "notes"]] for row in rows)


def mark_folder(lab: Path, folder: Path, output: Path, seconds: float, jobs: int) -> list[Row]:
    scheme, files = read_scheme(lab), submissions(folder)
    if output.exists():
        raise UnitcatError(f"{output} is there already, and may hold marks of your own: name a new file")
    write_marks(output, scheme, [])  # to find out now, and not at the end, if it cannot be written
    output.unlink()
    print("Marking the book's own solutions first. If a voice must be built, that takes a minute or two.")
    model = mark_code(scheme, [cell.source for cell in code_to_run(read_notebook(lab))], 1e5)
    if model["notes"]:
        raise UnitcatError(f"the solutions in {lab} do not earn full marks. {model['notes']}")
    rows: list[Row] = []
    with ThreadPoolExecutor(jobs) as pool:
        try:
            marked = pool.map(lambda name: mark_file(scheme, folder / name, seconds), files)
            for name, row in zip(files, marked, strict=True):
                rows.append(row | {"submission": name.as_posix()})
                write_marks(output, scheme, rows)  # so that an interruption loses none
                print(
                    f"{len(rows)} of {len(files)}: {name}: {_shown(row.get('automatic total', 'not marked'))}"
                )
        finally:
            pool.shutdown(cancel_futures=True)
    return rows


def main() -> None:
    parser = new_parser(__doc__)
    add = parser.add_argument
    add("notebook", type=Path, metavar="NOTEBOOK", help="your own copy of the lab or chapter, with solutions")
    add("folder", type=Path, metavar="FOLDER", help="the submissions, under any names, in any subfolders")
    add("-o", "--output", type=Path, default=Path("marks.csv"), metavar="CSV", help="default: marks.csv")
    limit = "for each submission (default: 300); one cell may take a tenth of it"
    add("--time-limit", type=float, default=300, metavar="SECONDS", help=limit)
    add_jobs(parser)
    options = parser.parse_args()
    if not 0 < options.time_limit <= 1e5:
        raise UnitcatError("the time limit must be a number of seconds above 0, and at most 100000")
    if not find_spec("nbgrader"):
        raise UnitcatError("marking needs nbgrader: install unitcat with its 'teaching' extra")
    sys.stdout.reconfigure(errors="replace", line_buffering=True)  # type: ignore[union-attr]
    rows = mark_folder(options.notebook, options.folder, options.output, options.time_limit, options.jobs)
    unmarked = sum("automatic total" not in row for row in rows)
    print(f"Wrote {options.output}: {len(rows) - unmarked} marked, and {unmarked} that could not be.")


if __name__ == "__main__":
    run(main)
