"""A student's copy of each lab runs to its end, and says that every task is still to do."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

LABS = Path(__file__).parents[1] / "nbs" / "labs"


@pytest.mark.notebook
@pytest.mark.parametrize("name", ["voice", "join", "listening"])
def test_a_lab_without_its_solutions(name, tmp_path):
    cells = json.loads((LABS / f"{name}.ipynb").read_text(encoding="utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    kept = [source for source in code if 'code-summary: "Solution"' not in source]
    done = subprocess.run(
        [sys.executable, "-"],
        input="\n".join([*kept, "print(lab)"]),
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("To do: ") == done.stdout.count(": to do") == len(code) - len(kept) > 0
    assert "Traceback" not in done.stdout and not list(tmp_path.iterdir())
