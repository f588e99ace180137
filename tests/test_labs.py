"""A student's copy of each lab runs to its end, its rubric adds up, and a task's check answers back."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from mark_scheme import read_scheme

from unitcat.labs.checks import Lab

LABS = Path(__file__).parents[1] / "nbs" / "labs"


@pytest.mark.notebook
@pytest.mark.parametrize("name", ["voice", "join", "listening"])
def test_a_lab_without_its_solutions(name, tmp_path):
    cells = json.loads((LABS / f"{name}.ipynb").read_text(encoding="utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    kept = [source for source in code if 'code-summary: "Solution"' not in source]
    program = "\n".join([*kept, "print(lab)"])
    done = subprocess.run(
        [sys.executable, "-"],
        input=program.replace("TUNE, TEST = 8, 20", "TUNE, TEST = 1, 3"),  # test_notebooks.py runs them all
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("To do: ") == done.stdout.count(": to do") == len(code) - len(kept) > 0
    assert "Traceback" not in done.stdout and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["voice", "join", "listening"])
def test_a_rubric_covers_every_task_and_adds_up_to_100(name):
    scheme = read_scheme(LABS / f"{name}.ipynb")
    assert [task.title for task in scheme.tasks if task.answer] == [f"Task {n}" for n in (1, 2, 3, 4)]
    assert sum(task.marks for task in scheme.tasks) + sum(scheme.by_hand.values()) == 100


def unwritten(x):
    raise NotImplementedError


@pytest.mark.parametrize("hint", [[], ["Multiply."]])
def test_a_task_keeps_its_state_and_an_attempt_never_raises(hint, capsys):
    lab = Lab()

    @lab.task("1. Double", *hint)
    def check(double):
        assert double(0) == 0, "Nothing doubles to nothing."

    for answer, said in [
        (unwritten, "To do: write your code"),
        (lambda x: 2 * x, "1. Double: passed\n"),
        (lambda x: x + 2, "To do: Nothing doubles to nothing."),
        (lambda x: 2 / x, "ZeroDivisionError"),
    ]:
        lab.attempt(check, answer)
        assert said in capsys.readouterr().out and lab.passed(1) == ("passed" in said)
    with pytest.raises(AssertionError, match="by zero"):
        check(lambda x: 2 / x)
    assert repr(lab) == "1. Double: to do" and check.__name__ == "check"
