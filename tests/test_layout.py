"""Modules lie where their notebooks do, and import one another in one direction."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "unitcat").rglob("*.py")
    if path.stem != "_modidx"
}
LAYERS = [
    {
        "errors",
        "cache",
        "files",
        "work",
        "store",
        "_cache",
        "_disk",
        "_digests",
        "_imports",
        "_once",
        "_provenance",
        "_snapshot",
    },
    {"dsp", "stats"},
    {"text", "documents", "language"},
    {"corpus"},
    {"alignment"},
    {"target", "join", "plots"},
    {"speech"},
    {"selection", "frames", "clt"},
    {"voice"},
    {"evaluate", "listening"},
    {"experiments", "labs"},
    {"cli", "apps", "explore", "book", "__main__"},
]


def imports(module):
    """Each module of ours that `module` imports, anywhere in its text, with the name that it takes."""
    package = MODULES[module].relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            source = ".".join([*base, *filter(None, [node.module])])
            for name in (alias.name for alias in node.names if source.split(".")[0] == "unitcat"):
                yield (f"{source}.{name}", "") if f"{source}.{name}" in MODULES else (source, name)


# The package's own __init__ imports nothing heavy until it is asked for a name.
GRAPH = {name: {other for other, _ in imports(name)} - {"unitcat"} for name in MODULES if name != "unitcat"}


def test_imports_point_down_the_layers_and_never_between_engines():
    level = {name: number for number, names in enumerate(LAYERS) for name in names}
    wrong = []
    for module, others in GRAPH.items():
        for other in others:
            own, theirs = module.split(".")[1], other.split(".")[1]
            sideways = own != theirs and {own, theirs} <= {"selection", "frames", "clt"}
            if level[theirs] > level[own] or sideways:
                wrong.append(f"{module} imports {other}")
    assert not wrong


def test_imports_make_no_circle():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(GRAPH)


def test_no_module_takes_the_underscore_names_of_another():
    private = re.compile(r"_[^_]")
    taken = [(module, *pair) for module in MODULES for pair in imports(module) if private.match(pair[1])]
    assert not taken


def test_a_notebooks_path_is_its_modules_path():
    """Less any leading underscore, since nbdev and Quarto skip files that start with one."""
    exceptions = {"unitcat": "package", "unitcat.__main__": "cli/module"}
    for module, path in MODULES.items():
        if origin := re.search(r"File to edit: (?:\.\./)+nbs/(\S+)\.ipynb", path.read_text(encoding="utf-8")):
            expected = "/".join(part.removeprefix("_") for part in module.split(".")[1:])
            assert origin[1] == exceptions.get(module, expected)


def test_no_model_or_engine_knows_the_phones_of_english():
    packages = ("target", "join", "selection", "frames", "clt", "voice")
    own = [module for module in GRAPH if module.split(".")[1] in packages]
    assert {name for module in own for source, name in imports(module) if source.endswith(".phones")} == {
        "PAUSE"
    }
