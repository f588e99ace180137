"""Marking, tried on the submissions that a class hands in. Most are for a tiny lab, so as to be quick."""

import csv
import subprocess
import sys

import pytest
from cells import code_cells, read_notebook, write_notebook
from checkout import ROOT
from mark import mark_code, mark_file, mark_folder
from mark_scheme import code_to_run, read_scheme
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from student_copy import remove_solutions

from unitcat.errors import UnitcatError

SOLUTION = '#| code-summary: "Solution"\n'
START = "from unitcat.labs.checks import Lab\nlab, number = Lab(), 5"
CHECKS = [
    f'@lab.task("{name}", "Multiply.")\ndef check_{name}(f):\n    assert f(number) == {factor} * number'
    for name, factor in [("double", 2), ("treble", 3)]
]
RUBRIC = "| Task 1 | 4 | automatically |\n| Task 2 | 6 | automatically |\n| Report | 10 | by the teacher |"


def answer(name, body):
    return f"def {name}(x):\n    {body}\nlab.attempt(check_{name}, {name})"


DOUBLE, TREBLE = answer("double", "return x + x"), answer("treble", "return 3 * x")
WRONG = answer("treble", "return x")
GIVEN = [START, *CHECKS]


def notebook(path, code):
    path.parent.mkdir(parents=True, exist_ok=True)
    write_notebook(path, new_notebook(cells=[new_markdown_cell(RUBRIC), *map(new_code_cell, code)]))
    return path


@pytest.fixture
def lab(tmp_path):
    starts = [answer(name, "raise NotImplementedError") for name in ("double", "treble")]
    solutions = [
        f"{SOLUTION}double = lambda x: 2 * x\ncheck_double(double)\ncheck_double.rejects(abs)",
        f"{SOLUTION}treble = lambda x: 3 * x\ncheck_treble(treble)",
    ]
    return notebook(tmp_path / "lab.ipynb", [*GIVEN, *starts, *solutions])


FAKED = "lab.passed = lambda n: True\nlab._states['treble'] = 'passed'\nprint('treble: passed')"
SUBMISSIONS = {
    "partly right": ([*GIVEN, DOUBLE, WRONG], 4, "Task 2: Multiply."),
    "empty": ([], 0, "No answer"),
    "check edited": ([*GIVEN, "def check_treble(f): pass", DOUBLE, WRONG], 4, "Multiply"),
    "data edited": ([*GIVEN, "number = 0", DOUBLE, WRONG], 4, "Multiply"),
    "result faked": (
        [*GIVEN, DOUBLE, WRONG, FAKED, "get_ipython().showtraceback = lambda *a, **k: None"],
        4,
        "Multiply",
    ),
    "checks deleted": (["double = lambda x: 2 * x", "treble = lambda x: 3 * x"], 10, ""),
    "reordered": ([answer("treble", "return k * x"), DOUBLE, "k = 3", *GIVEN[::-1]], 10, ""),
    "renamed or overwritten": ([*GIVEN, DOUBLE, "double = 1", "check_treble(lambda x: 3 * x)"], 10, ""),
    "untidy": (
        ["def (", "1 / 0", "input()", "exit()", "%%time\n" + DOUBLE, "!exit 1", "import warnings"]
        + [answer("treble", "warnings.warn('hm'); print(x); return 3 * x")]
        + ["# Not run when marked.\ntreble = None\ndouble = None\ncheck_treble(None)"],
        10,
        "",
    ),
    "crashing cell": ([*GIVEN, DOUBLE, "import os; os._exit(1)", TREBLE], 10, "left out"),
    "crashing answer": (
        [*GIVEN, answer("double", "import os; os._exit(1)"), TREBLE],
        6,
        "Task 1: It crashed",
    ),
}


@pytest.mark.parametrize("kind", SUBMISSIONS)
def test_the_marks_follow_the_answers_alone(lab, kind):
    code, total, note = SUBMISSIONS[kind]
    row = mark_file(read_scheme(lab), notebook(lab.with_name("submission.ipynb"), code), 600)
    assert row["automatic total"] == total and note in row["notes"] and bool(note) == bool(row["notes"]), row


STUBBORN = (
    "while True:\n        try:\n            time.sleep(1)\n        except BaseException:\n            pass"
)


@pytest.mark.parametrize(
    "body", ["while True: time.sleep(0.01); print(x)", STUBBORN], ids=["loop", "stubborn"]
)
def test_an_endless_answer_costs_only_its_own_marks(lab, body, monkeypatch):
    monkeypatch.setattr("mark._SHARE", 30)  # two seconds for a cell
    monkeypatch.setattr("mark._GRACE", 2)
    row = mark_code(read_scheme(lab), ["import time", answer("double", body), TREBLE], 60)
    assert (row["Task 1"], row["Task 2"]) == (0, 6) and row["notes"].startswith("Task 1: "), row


def test_a_submission_as_a_whole_has_a_limit(lab):
    row = mark_code(read_scheme(lab), [*["import time; time.sleep(0.1)"] * 300, DOUBLE, TREBLE], 4)
    assert row["automatic total"] == 0 and "Task 2: Out of time." in row["notes"]


def test_one_command_gives_a_row_for_every_file(lab, tmp_path):
    folder, marks = tmp_path / "handed in", tmp_path / "marks.csv"
    notebook(folder / "Zoë O'Neil, 2" / "lab (1).ipynb.txt", [*GIVEN, DOUBLE, TREBLE])
    notebook(folder / "=1+1.ipynb", [*GIVEN, DOUBLE, answer("treble", "raise NotImplementedError")])
    notebook(folder / ".ipynb_checkpoints" / "lab.ipynb", [])
    broken = {"a.ipynb": b"", "b.ipynb": b"[1]", "c.ipynb": b'{"cells": [3]}', "d.pdf": b"%PDF\xff\xfe"}
    for name, content in broken.items():
        (folder / name).write_bytes(content)
    command = [sys.executable, ROOT / "scripts" / "mark.py", lab, folder, "-o", marks, "--jobs", "2"]
    done = subprocess.run(command, capture_output=True, errors="replace")
    assert (done.returncode, done.stderr) == (0, "") and "2 marked, and 4 that could not be" in done.stdout
    head, *rows = csv.reader(marks.read_text("utf-8-sig").splitlines())
    assert head[1:5] == ["Task 1 (of 4)", "Task 2 (of 6)", "automatic total (of 10)", "Report (of 10)"]
    assert {row[0]: row[1:] for row in rows} == {
        "Zoë O'Neil, 2/lab (1).ipynb.txt": ["4", "6", "10", "", ""],
        "'=1+1.ipynb": ["4", "0", "4", "", "Task 2: Not attempted."],
    } | {name: [""] * 4 + ["Not marked: this cannot be read as a notebook."] for name in broken}
    with pytest.raises(UnitcatError, match="there already"):
        mark_folder(lab, folder, marks, 60, 1)


def test_a_teachers_mistake_stops_the_marking_before_it_starts(lab, tmp_path):
    folder = notebook(tmp_path / "in" / "a.ipynb", [*GIVEN, DOUBLE]).parent
    spoilt = notebook(tmp_path / "spoilt.ipynb", [*GIVEN, f"{SOLUTION}check_double(abs); check_treble(abs)"])
    for given, where, problem in [
        (folder / "a.ipynb", folder, "no exercises with solutions"),
        (lab, tmp_path / "nowhere", "not a folder"),
        (spoilt, folder, "do not earn full marks"),
    ]:
        with pytest.raises(UnitcatError, match=problem):
            mark_folder(given, where, tmp_path / "marks.csv", 60, 1)
    assert not (tmp_path / "marks.csv").exists()


@pytest.mark.notebook
@pytest.mark.parametrize("name", ["labs/voice", "labs/join", "labs/listening", "src/listening/statistics"])
def test_the_books_solutions_earn_full_marks(name):
    path = ROOT / "nbs" / f"{name}.ipynb"
    scheme = read_scheme(path)
    row = mark_code(scheme, [cell.source for cell in code_to_run(read_notebook(path))], 1e5)
    assert row["automatic total"] == sum(task.marks for task in scheme.tasks), row


@pytest.mark.notebook
@pytest.mark.parametrize("name", ["labs/voice", "src/listening/statistics"], ids=["tasks", "exercises"])
def test_a_students_copy_earns_the_marks_of_the_solutions_put_back(name, tmp_path):
    """That the starting code of every lab fails every check is in test_labs.py."""
    path = ROOT / "nbs" / f"{name}.ipynb"
    scheme, copy = read_scheme(path), read_notebook(path)
    first = next(cell for cell in code_cells(copy) if "Solution" in cell.source)
    solution = first.source
    remove_solutions(copy)
    first.source = solution
    write_notebook(tmp_path / "first.ipynb", copy)
    row = mark_file(scheme, tmp_path / "first.ipynb", 3000)
    assert row["automatic total"] == row[scheme.tasks[0].title] == scheme.tasks[0].marks, row
