"""The student's copy has every exercise and no solution."""

import json
import shutil
import subprocess
import sys

import pytest
from checkout import ROOT, notebooks
from launch import LABS, repository, update_all
from nbformat.v4 import new_code_cell, new_notebook, new_output
from student_copy import remove_solutions, write_student_copy

from unitcat.errors import UnitcatError


def cells(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def test_the_copy_differs_from_the_book_in_its_solutions_alone(tmp_path):
    copy = tmp_path / "course"
    command = [sys.executable, ROOT / "scripts" / "student_copy.py", copy]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert notebooks(copy) == notebooks(ROOT)
    removed = 0
    for path in notebooks(ROOT):
        before = removed
        kept = [cell for cell in cells(ROOT / path) if cell.get("id") != "launch-links"]
        for ours, theirs in zip(kept, cells(copy / path), strict=True):
            source = "".join(ours["source"])
            if ours["cell_type"] == "code" and '#| code-summary: "Solution' in source:
                assert "#| export" not in source, f"{path} exports a solution"
                assert all(line.startswith("# ") for line in theirs["source"]), path
                assert theirs["source"][0].startswith("# Write your answer here")
                assert theirs["outputs"] == []
                removed += 1
            elif ours["cell_type"] == "code" and removed > before:
                assert ".rejects(" not in source, f"{path} has a wrong answer outside its solutions"
                assert ours | {"outputs": []} == theirs, path
            else:
                assert ours == theirs, path
    assert removed > 100 and f"with {removed} answers" in printed
    for needed in [
        "pyproject.toml",
        "README.md",
        "LICENSE",
        "unitcat/book.py",
        "benchmarks/results",
        "binder",
        "_quarto.yml",
        "nbs/_quarto.yml",
    ]:
        assert (copy / needed).exists()
    assert not (copy / ".git").exists() and not list(copy.rglob(".ipynb_checkpoints"))


def test_the_prompt_names_the_check_and_gives_nothing_away():
    solution = new_code_cell(
        '#| code-fold: true\n#| code-summary: "Solution"\n# Six sevens.\ncheck_product(42, 0)\n'
        "check_product.rejects(13, 0)",
        outputs=[new_output("stream", text="42")],
    )
    checks = new_code_cell(
        "def check_sum(total):\n    pass\n@exercise\ndef check_product(value,\n rest):\n    pass"
    )
    folded = new_code_cell('#| code-fold: true\n#| code-summary: "Plotting"\nplot()')
    folded.outputs = [new_output("stream", text="passed, with 42")]
    notebook = new_notebook(cells=[checks, solution, folded])
    assert remove_solutions(notebook) == 1
    assert notebook.cells[1].source.splitlines()[1:] == ["# check_product(value, rest)"]
    assert notebook.cells[1].outputs == notebook.cells[2].outputs == []
    assert notebook.cells[2].source.endswith("plot()")


def test_it_never_writes_over_answers_or_into_the_checkout(tmp_path):
    (tmp_path / "course").mkdir()
    (tmp_path / "course" / "answers.txt").write_text("mine")
    for folder in [tmp_path / "course", tmp_path / "course" / "answers.txt"]:
        with pytest.raises(UnitcatError, match="there already"):
            write_student_copy(ROOT, folder)
    assert (tmp_path / "course" / "answers.txt").read_text() == "mine"
    with pytest.raises(UnitcatError, match="inside the checkout"):
        write_student_copy(tmp_path, tmp_path / "nbs" / "copy")


def test_the_copy_does_not_link_to_the_notebooks_with_solutions(tmp_path):
    book, lab = tmp_path / "book", LABS[0]
    (book / lab).parent.mkdir(parents=True)
    shutil.copy(ROOT / lab, book / lab)
    (book / "pyproject.toml").write_text('[project.urls]\nRepository = "https://example.org/book"\n')
    update_all(book)
    write_student_copy(book, tmp_path / "copy")
    assert "mybinder" in (book / lab).read_text("utf-8")
    assert "mybinder" not in (tmp_path / "copy" / lab).read_text("utf-8") and not repository(
        tmp_path / "copy"
    )
