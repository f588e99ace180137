"""Write the API reference from the package's source, and the command reference from its parser."""

import argparse
import ast
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import unitcat
from unitcat.cli.main import parser

ESSENTIAL = re.compile(r"^<!-- describe (unitcat[\w.]+) -->$", re.M)  # in api.md
_FOLDER = Path("nbs/reference")
_LONGEST_VALUE = 6  # lines; a longer constant is shown by name alone
_Function = ast.FunctionDef | ast.AsyncFunctionDef


def _prose(text: str | None) -> str:
    """Plain text, with `code` in backticks, as Markdown that means the same."""
    pieces = re.split(r"(`[^`]*`)", text or "")
    pieces[::2] = [re.sub(r"[\\*_<>\[\]$|^~@{}]|-(?=-)", r"\\\g<0>", piece) for piece in pieces[::2]]
    return "".join(pieces)


def _section(paragraph: str) -> str:
    """A docstring's "Args:" as a list, its "Returns:" as a paragraph, and anything else as ""."""
    heading, _, body = paragraph.partition(":\n")
    if heading == "Returns":
        return f"**Returns:** {_prose(' '.join(body.split()))}"
    if heading not in ("Args", "Attributes"):
        return ""
    entries = re.findall(r"^(\S+): (.*(?:\n .*)*)", textwrap.dedent(body), re.M)
    return "\n".join(f"- `{name}`: {_prose(' '.join(text.split()))}" for name, text in entries)


def _docstring(node: ast.Module | ast.ClassDef | _Function) -> str:
    paragraphs = (ast.get_docstring(node) or "").split("\n\n")
    laid_out = re.compile(r"^ {2,}\S", re.M)  # an example or a table keeps its lines
    return "\n\n".join(
        _section(text) or (_code(text, "text") if laid_out.search(text) else _prose(text))
        for text in paragraphs
    )


def _code(text: str, language: str = "python") -> str:
    return f"```{language}\n{textwrap.dedent(text).strip()}\n```"


def _header(node: ast.ClassDef | _Function, lines: list[str]) -> str:
    """A definition as it is written, from its decorators to its colon."""
    first = min(part.lineno for part in [node, *node.decorator_list])
    body = min(part.lineno for part in [node.body[0], *getattr(node.body[0], "decorator_list", [])])
    return "\n".join(lines[first - 1 : max(node.lineno, body - 1)]).rstrip()


def _assigned(node: ast.stmt) -> list[str]:
    """The public names that a statement assigns to."""
    if not isinstance(node, ast.Assign | ast.AnnAssign):
        return []
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    names = [part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name)]
    return [name for name in names if not name.startswith("_")]


def _assignment(node: ast.stmt, lines: list[str]) -> str:
    written = lines[node.lineno - 1 : node.end_lineno]
    if len(written) > _LONGEST_VALUE:
        return f"{' ' * node.col_offset}{', '.join(_assigned(node))} = ..."
    return "\n".join(written)


def _class(node: ast.ClassDef, anchor: str, lines: list[str]) -> Iterator[str]:
    fields = [_assignment(part, lines) for part in node.body if _assigned(part)]
    yield _code("\n".join([_header(node, lines), *fields]))
    yield _docstring(node)
    seen = set()
    for part in node.body:
        if isinstance(part, _Function) and re.fullmatch(r"[^_].*|__(?!post_init|repr)\w+__", part.name):
            if part.name not in seen:  # a property's setter and an overload repeat the name
                yield f"### `{node.name}.{part.name}` {{#{anchor}.{part.name}}}"
            seen.add(part.name)
            yield _code(_header(part, lines))
            yield _docstring(part)


def _definitions(statements: Sequence[ast.stmt], module: str, lines: list[str]) -> Iterator[str]:
    for node in statements:
        for name in _assigned(node):
            yield from [f"## `{name}` {{#{module}.{name}}}", _code(_assignment(node, lines))]
        if isinstance(node, ast.ClassDef | _Function) and not node.name.startswith("_"):
            yield f"## `{node.name}` {{#{module}.{node.name}}}"
            if isinstance(node, ast.ClassDef):
                yield from _class(node, f"{module}.{node.name}", lines)
            else:
                yield from [_code(_header(node, lines)), _docstring(node)]


def _described(project: Path, home: str, name: str, module: str) -> Iterator[str]:
    """The blocks for one name that the module `home` defines, as a name of `module`."""
    source = project.joinpath(*home.split(".")).with_suffix(".py").read_text(encoding="utf-8")
    nodes = [node for node in ast.parse(source).body if name in [getattr(node, "name", ""), *_assigned(node)]]
    return _definitions(nodes, module, source.splitlines())


def _reexports(project: Path, tree: ast.Module, module: str) -> Iterator[str]:
    """The names that a module lists in `__all__` and takes from another, each with a link to its home."""
    listed = [
        name
        for node in tree.body
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__"
        for name in ast.literal_eval(node.value)
    ]
    package = module.split(".") if module == "unitcat" else module.split(".")[:-1]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            home = ".".join([*base, *filter(None, [node.module])])
            for name in (alias.name for alias in node.names if alias.name in listed):
                if "._" in home:  # which has no page
                    yield from _described(project, home, name, module)
                    continue
                yield f"## `{name}` {{#{module}.{name}}}"
                yield f"The same as [`{home}.{name}`]({page_of(home).name}#{home}.{name})."


def _module(project: Path, path: Path, module: str) -> tuple[str, list[str]]:
    """A module's summary, and the blocks of its page: none if it has no public name."""
    source = path.read_text(encoding="utf-8")
    tree = ast.parse(source)
    blocks = [*_reexports(project, tree, module), *_definitions(tree.body, module, source.splitlines())]
    summary = _prose(" ".join((ast.get_docstring(tree) or "").split("\n\n")[0].split()))
    summary = re.sub(r"\\\[(.*?)\\\]\(.*?\)", r"\1", summary)  # a link that only its notebook can follow
    origin = re.search(r"File to edit: (?:\.\./)+nbs/(\S+\.ipynb)", source)
    chapter = f" Explained in [its notebook](../{origin[1]})." if origin else ""
    opening = summary + ("" if summary[-1:] in ".?" else ".") + chapter
    return summary, [opening, *blocks] if blocks else []


def page_of(module: str) -> Path:
    """The page that describes `module`, relative to the project."""
    return _FOLDER / f"{module.replace('.', '-')}.md"


def _append(path: Path, blocks: list[str]) -> None:
    with path.open("a", encoding="utf-8") as file:
        file.write("\n" + "\n\n".join(filter(None, blocks)) + "\n")


def _essential(project: Path, name: str) -> str:
    """The description of one function or class, under its shortest name."""
    module, _, own = name.rpartition(".")
    _, *blocks = _described(project, module, own, module)
    place = "unitcat" if own in unitcat.__all__ else module
    blocks = [re.sub(r"^### ", "#### ", block) for block in blocks]
    return "\n\n".join(filter(None, [f"### `{own}` {{#{name}}}", f"`from {place} import {own}`", *blocks]))


def write_api(project: Path) -> set[str]:
    """Write a page for each module, list them, and fill in the essentials. Returns the modules described."""
    summaries = {}
    for path in (project / "unitcat").rglob("*.py"):
        module = ".".join(path.relative_to(project).with_suffix("").parts).removesuffix(".__init__")
        if "._" not in module and (section := _module(project, path, module))[1]:
            summaries[module] = section[0]
            matter = f'---\ntitle: "`{module}`"\ntoc-depth: 2\n---\n'
            (project / page_of(module)).write_text(matter, encoding="utf-8")
            _append(project / page_of(module), section[1])

    def package_of(module: str) -> str:
        return ".".join(module.split(".")[: 2 if module.count(".") > 1 else 1])

    for package, modules in groupby(sorted(summaries, key=lambda name: (package_of(name), name)), package_of):
        rows = [f"- [`{name}`]({page_of(name).name}): {summaries[name]}" for name in modules]
        _append(project / _FOLDER / "modules.md", [f"## `{package}` {{#{package}}}", "\n".join(rows)])
    page = project / _FOLDER / "api.md"
    text = ESSENTIAL.sub(lambda found: _essential(project, found[1]), page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")
    return set(summaries)


def _argument_row(action: argparse.Action, formatter: argparse.HelpFormatter) -> str:
    spelling = formatter._format_action_invocation(action).split(", ")
    meaning = _prose(formatter._expand_help(action)) if action.help else ""
    return f"| {', '.join(f'`{form}`' for form in spelling)} | {meaning} |"


def _command(command: argparse.ArgumentParser) -> Iterator[str]:
    formatter = argparse.HelpFormatter(command.prog, width=88)
    formatter.add_usage(command.usage, command._actions, command._mutually_exclusive_groups, prefix="")
    usage = re.sub(r"\x1b\[[0-9;]*m", "", formatter.format_help())
    yield from [f"## `{command.prog}` {{#{command.prog.replace(' ', '-')}}}", _prose(command.description)]
    yield _code(usage, "text")
    groups = [action for action in command._actions if isinstance(action, argparse._SubParsersAction)]
    shown = [action for action in command._actions if action not in groups and action.dest != "help"]
    if rows := [_argument_row(action, formatter) for action in shown if action.help != argparse.SUPPRESS]:
        yield "\n".join(["| Argument | Meaning |", "|---|---|", *rows])
    for group in groups:
        for subcommand in group.choices.values():
            yield from _command(subcommand)


def write_commands(project: Path) -> None:
    """Add every command, with its usage and arguments, to commands.md."""
    _append(project / _FOLDER / "commands.md", list(_command(parser())))
