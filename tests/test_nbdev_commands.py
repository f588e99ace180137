"""The commands that nbdev's users type from habit work, and leave the checkout clean."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cells import code_cells, read_notebook, write_notebook
from checkout import ROOT, notebooks
from fastcore.nbio import nb2str
from nbdev.clean import clean_nb
from nbdev.config import get_config

pytestmark = pytest.mark.skipif(os.name == "nt" or not shutil.which("git"), reason="needs sh and git")
FILES = ["pyproject.toml", ".gitignore", "README.md", "CONTRIBUTING.md", "_quarto.yml"]
FILES += ["nbs/_quarto.yml", "scripts/site_page.py"]
FILES += ["nbs/src/errors.ipynb", "unitcat/errors.py", "unitcat/__init__.py"]


def git(folder, *arguments):
    return subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def project(tmp_path):
    """The project with one small notebook, a front page with a folded cell, and a site that was built."""
    project = tmp_path / "project"
    for name in FILES:
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, project / name)
    index = read_notebook(ROOT / "nbs/src/errors.ipynb")
    index.cells = [index.cells[0], code_cells(index)[0]]
    index.cells[1].update(source="1 + 1", metadata={"jupyter": {"source_hidden": True}})
    write_notebook(project / "nbs/index.ipynb", index)
    git(project, "init")
    git(project, "add", ".")
    (project / "_docs").mkdir()
    (project / "_docs/index.html").write_text("ours")
    return project


def nbdev(project, command):
    """Run a command beside a stand-in for Quarto, since nbdev would download it if there were none."""
    (tools := project.parent / "tools").mkdir()
    (tools / "quarto").write_text("#!/bin/sh\necho 'Quarto was called' >&2\nexit 1\n")
    (tools / "quarto").chmod(0o755)
    environment = os.environ | {"PATH": f"{tools}:{os.environ['PATH']}", "PYTHONPATH": str(project)}
    program = Path(sys.executable).with_name(f"nbdev-{command}")
    done = subprocess.run(
        [program], cwd=project, env=environment, capture_output=True, text=True, timeout=300
    )
    assert git(project, "diff") == git(project, "ls-files", "--others", "--exclude-standard") == ""
    assert (project / "_docs/index.html").read_text() == "ours"
    assert "Traceback" not in done.stderr and "Quarto" not in done.stdout + done.stderr, done.stderr
    return done


@pytest.mark.parametrize("command", ["readme", "sidebar", "proc-nbs"])
def test_a_command_succeeds_and_changes_nothing(project, command):
    assert nbdev(project, command).returncode == 0


def test_prepare_exports_tests_and_cleans(project):
    (project / "unitcat/errors.py").unlink()
    index = read_notebook(project / "nbs/index.ipynb")
    index.cells[1].execution_count = 7
    write_notebook(project / "nbs/index.ipynb", index)
    done = nbdev(project, "prepare")
    assert done.returncode == 0 and "Success" in done.stdout


def test_cleaning_would_change_no_notebook():
    for path in notebooks(ROOT):
        text = (ROOT / path).read_text(encoding="utf-8")
        notebook = json.loads(text)
        clean_nb(notebook, allowed_cell_metadata_keys=get_config(ROOT).allowed_cell_metadata_keys)
        assert nb2str(notebook) == text, f"run nbdev-clean --fname {path}"
