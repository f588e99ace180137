"""Modules lie where their notebooks do, and import one another in one direction."""

import graphlib
import re
from pathlib import Path

import grimp
from importlinter.cli import lint_imports

ROOT = Path(__file__).parents[1]
SOURCES = {
    path.relative_to(ROOT / "unitcat"): path.read_text(encoding="utf-8")
    for path in (ROOT / "unitcat").rglob("*.py")
}


def taken(source, module=r"[\w.]*"):
    """The names that `source` imports from a module of ours whose name ends as `module` does."""
    lists = re.findall(rf"from (?=\.|unitcat)[\w.]*{module} import (\([^)]*\)|.*)", source)
    return {name for names in lists for name in re.findall(r"(?:^|[(,])\s*(\w+)", names)}


def test_imports_keep_to_the_layers_in_pyproject():
    assert lint_imports(config_filename=str(ROOT / "pyproject.toml"), no_cache=True) == 0


def test_imports_make_no_circle():
    graph = grimp.build_graph("unitcat", exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_no_module_takes_the_underscore_names_of_another():
    names = set().union(*map(taken, SOURCES.values()))
    assert "UnitcatError" in names
    assert {name for name in names if re.match("_[^_]", name)} <= {path.stem for path in SOURCES}


def test_a_source_notebooks_path_is_its_modules_path():
    """Less any leading underscore, since nbdev skips files that start with one."""
    exceptions = {"__init__.py": "package", "__main__.py": "cli/module"}
    for path, source in SOURCES.items():
        if origin := re.search(r"File to edit: (\S+)\.ipynb", source):
            assert (ROOT / "unitcat" / path).parent.joinpath(f"{origin[1]}.ipynb").exists(), path
            expected = "/".join(part.removeprefix("_") for part in path.with_suffix("").parts)
            if "nbs/src/" in origin[1]:
                assert origin[1].split("nbs/src/")[1] == exceptions.get(path.as_posix(), expected)


def test_no_model_or_engine_knows_the_phones_of_english():
    packages = ("target", "join", "selection", "frames", "clt", "voice")
    own = [source for path, source in SOURCES.items() if path.parts[0] in packages]
    assert set().union(*(taken(source, r"\.phones") for source in own)) == {"PAUSE"}
