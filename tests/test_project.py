"""The project's own files agree with one another."""

import configparser
import json
import re
import tomllib
from pathlib import Path

import pytest

import unitcat

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
NOTEBOOKS = sorted(path for path in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def cells(path):
    return json.loads(path.read_text(encoding="utf-8"))["cells"]


def test_settings_ini_agrees_with_pyproject():
    parser = configparser.ConfigParser()
    parser.read(ROOT / "settings.ini", encoding="utf-8")
    ini, project = parser["DEFAULT"], PYPROJECT["project"]
    assert ini["lib_name"] == project["name"]
    assert ini["version"] == project["version"] == unitcat.__version__
    assert ini["description"] == project["description"]
    assert f">={ini['min_python']}" == project["requires-python"]
    assert ini["requirements"].split() == project["dependencies"]
    assert ini["console_scripts"].split() == [f"{name}={call}" for name, call in project["scripts"].items()]
    for key, value in PYPROJECT["tool"]["nbdev"].items():
        assert ini[key] == str(value), key


def test_the_lock_file_names_only_the_public_index():
    hosts = set(re.findall(r"\w+://([^/\"]*)", (ROOT / "uv.lock").read_text(encoding="utf-8")))
    assert hosts == {"pypi.org", "files.pythonhosted.org"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.relative_to(ROOT / "nbs").as_posix())
def test_a_notebook_is_small_keeps_no_audio_and_links_to_what_exists(path):
    text = path.read_text(encoding="utf-8")
    assert len(text.encode()) < 400_000
    assert "base64,UklGR" not in text
    prose = "\n".join("".join(cell["source"]) for cell in cells(path) if cell["cell_type"] == "markdown")
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+\.\w+)(?:#[^)]*)?\)", prose)
    assert [link for link in links if not (path.parent / link).exists()] == []
