"""Turn an nbdev notebook into one that Quarto reads: front matter, and Quarto's directives only."""

import os
import re
from itertools import groupby
from pathlib import Path

import yaml
from cells import SILENT, WIDGET, checks_in, code_cells, only_imports, split_directives
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell
from site_reference import page_of

from unitcat.errors import UnitcatError

_NBDEV = {"default_exp", "export", "exporti", "exports", "notest"}
_RENAMED = {"hide": "include", "hide_input": "echo", "hide_output": "output"}
_OPENING = re.compile(r"# (.+)\n\n((?:> .*\n?)+)")
_WIDGET_NOTE = "*Run this notebook in Jupyter to use the controls that appear here.*"
_SILENT_NOTE = "*The sound is missing, because this page was made without running its notebook.*"


def unbroken_numbers(markdown: str) -> str:
    """Let a table's words wrap, but keep a cell of numbers, such as an interval, on one line."""
    numbers = r"(?<=\| )[-+<]? ?\d(?:[-+\d.,%*()\[\] ]|to|e-)*?(?= +\|)"
    return re.sub(numbers, lambda cell: cell[0].replace(" ", "\N{NO-BREAK SPACE}"), markdown)


def _for_quarto(cell: NotebookNode) -> None:
    directives, code = split_directives(cell.source)
    if checks_in(cell):  # which a reader should not have to read, and which may hold the answer
        directives = {"code-fold": "true", "code-summary": '"The check"'} | directives
    lines = [
        f"#| {_RENAMED[name]}: false" if name in _RENAMED else f"#| {name}: {value}"
        for name, value in directives.items()
        if name not in _NBDEV
    ]
    gap = [""] if re.match(r"# ?\|", code) else []  # a comment that would be taken for one more directive
    cell.source = "\n".join([*lines, *gap, code])
    note = new_output("display_data", {"text/markdown": _WIDGET_NOTE})
    cell.outputs = [note if WIDGET in output.get("data", {}) else output for output in cell.outputs]
    for data in (output.get("data", {}) for output in cell.outputs):
        if "text/markdown" in data:
            data["text/markdown"] = unbroken_numbers(data["text/markdown"].replace(SILENT, _SILENT_NOTE))


def _fold_imports(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Fold each run of imports into one line, so that a chapter opens with its problem."""
    folded = []
    for imports, group in groupby(cells, lambda c: only_imports(c) and not c.source.startswith("#|")):
        run = list(group)
        code = "\n\n".join(cell.source for cell in run)
        if imports and code.count("\n") >= 2:
            outputs = [output for cell in run for output in cell.outputs]
            run = [new_code_cell(f'#| code-fold: true\n#| code-summary: "Imports"\n{code}', outputs=outputs)]
        folded += run
    return folded


def _module_note(path: Path, module: str, reference: Path) -> NotebookNode:
    link = Path(os.path.relpath(reference, path.parent)).as_posix()
    return new_markdown_cell(f"[This notebook exports [`{module}`]({link}).]{{.module-note}}")


def as_page(notebook: NotebookNode, path: Path, documented: set[str]) -> NotebookNode:
    """`notebook`, changed in place. It links to its module's reference if that is among `documented`."""
    opening = _OPENING.match(notebook.cells[0].source) if notebook.cells else None
    if not opening:
        raise UnitcatError(f"{path.as_posix()} must open with '# Title', a blank line and '> summary'")
    summary = " ".join(line[2:] for line in opening[2].splitlines())
    matter = yaml.safe_dump({"title": opening[1]}, allow_unicode=True, width=10_000)
    # The summary may hold code and links, which smalldocs would not render in a subtitle.
    head = [new_raw_cell(f"---\n{matter}---"), new_markdown_cell(f"::: {{.summary}}\n{summary}\n:::")]
    notebook.cells[0].source = notebook.cells[0].source[opening.end() :]
    for cell in code_cells(notebook):
        if name := split_directives(cell.source)[0].get("default_exp"):
            module = f"unitcat.{name}".removesuffix(".__init__")
            if module in documented:
                head.append(_module_note(path, module, page_of(module)))
        _for_quarto(cell)
    if notebook.cells[-1].source.startswith("Next: ["):  # the page has its own link to the next
        notebook.cells.pop()
    notebook.cells = head + _fold_imports([cell for cell in notebook.cells if cell.source.strip()])
    return notebook
