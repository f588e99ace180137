"""Turn an nbdev notebook into one that Quarto reads: front matter, and Quarto's directives only."""

import os
import re
from pathlib import Path

import yaml
from cells import WIDGET, code_cells, split_directives
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output, new_raw_cell
from site_reference import page_of

from unitcat.errors import UnitcatError

_NBDEV = {"default_exp", "export", "exporti", "exports", "notest"}
_RENAMED = {"hide": "include", "hide_input": "echo", "hide_output": "output"}
_OPENING = re.compile(r"# (.+)\n\n((?:> .*\n?)+)")
_WIDGET_NOTE = "*Run this notebook in Jupyter to use the controls that appear here.*"


def _for_quarto(cell: NotebookNode) -> None:
    directives, code = split_directives(cell.source)
    lines = [
        f"#| {_RENAMED[name]}: false" if name in _RENAMED else f"#| {name}: {value}"
        for name, value in directives.items()
        if name not in _NBDEV
    ]
    gap = [""] if re.match(r"# ?\|", code) else []  # a comment that would be taken for one more directive
    cell.source = "\n".join([*lines, *gap, code])
    note = new_output("display_data", {"text/markdown": _WIDGET_NOTE})
    cell.outputs = [note if WIDGET in output.get("data", {}) else output for output in cell.outputs]


def _module_note(path: Path, module: str, reference: Path) -> NotebookNode:
    link = Path(os.path.relpath(reference, path.parent)).as_posix()
    return new_markdown_cell(f"[This notebook exports [`{module}`]({link}#{module}).]{{.module-note}}")


def as_page(notebook: NotebookNode, path: Path, documented: set[str]) -> NotebookNode:
    """`notebook`, changed in place. It links to its module's reference if that is among `documented`."""
    opening = _OPENING.match(notebook.cells[0].source) if notebook.cells else None
    if not opening:
        raise UnitcatError(f"{path.as_posix()} must open with '# Title', a blank line and '> summary'")
    summary = " ".join(line[2:] for line in opening[2].splitlines())
    matter = yaml.safe_dump({"title": opening[1], "subtitle": summary}, allow_unicode=True, width=10_000)
    head = [new_raw_cell(f"---\n{matter}---")]
    notebook.cells[0].source = notebook.cells[0].source[opening.end() :]
    for cell in code_cells(notebook):
        if name := split_directives(cell.source)[0].get("default_exp"):
            module = f"unitcat.{name}".removesuffix(".__init__")
            if module in documented:
                head.append(_module_note(path, module, page_of(module)))
        _for_quarto(cell)
    notebook.cells = head + [cell for cell in notebook.cells if cell.source.strip()]
    return notebook
