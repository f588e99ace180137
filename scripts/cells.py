"""Notebook files, and the `#|` directives at the top of their cells."""

import json
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from unitcat.errors import UnitcatError
from unitcat.files import replacing_file

WIDGET = "application/vnd.jupyter.widget-view+json"
_DIRECTIVE = re.compile(r"# ?\| *([a-z][\w-]*)(?::? +(.*?))? *(?:\n|$)")


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (OSError, ValueError, nbformat.ValidationError) as error:
        raise UnitcatError(f"cannot read the notebook {path}: {error}") from error


def write_notebook(path: Path, notebook: NotebookNode) -> None:
    text = json.dumps(json.loads(nbformat.writes(notebook)), indent=1, sort_keys=True, ensure_ascii=False)
    with replacing_file(path) as temporary:
        temporary.write_text(text + "\n", encoding="utf-8", newline="\n")


def split_directives(source: str) -> tuple[dict[str, str], str]:
    """A code cell's directives, each with its value or "", and the code below them."""
    found = {}
    while match := _DIRECTIVE.match(source):
        found[match[1]] = match[2] or ""
        source = source[match.end() :]
    return found, source


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]
