"""A change to the code is heard, makes again only what it affects, and never spoils the cache."""

import json
import os
import shutil
import subprocess
import sys
import types
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import unitcat
from unitcat import UnitcatError, UnitcatWarning
from unitcat.corpus import database
from unitcat.join import gaussian, tying
from unitcat.voice import _edits
from unitcat.voice.changing import using
from unitcat.voice.loading import cached_voice
from unitcat.voice.presets import PRESETS

ROOT, TEXT = Path(__file__).parents[1], "She likes to read in the garden."
SOLVE = "regression = np.linalg.solve(ss, sh).mT"
ZERO = "regression = np.zeros_like(sh.mT); regression[..., :1] = sh.mT[..., :1] / ss[..., :1, :1]"
pytestmark = pytest.mark.filterwarnings("ignore:.*stands in for")


def estimate(statistics):
    split = statistics.shape[-1] // 2 + 1
    sh, hh, count = statistics[..., :split, split:], statistics[..., split:, split:], statistics[..., :1, :1]
    regression = np.zeros_like(sh.mT)
    regression[..., :1] = sh.mT[..., :1] / count
    return regression, (hh - regression @ sh) / count


def stored(cache):
    """The cache's voices, models and analyses of takes."""
    return {*cache.rglob("*.np[yz]"), *cache.rglob("scale-*/part.json")}


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UNITCAT_CACHE", str(folder := tmp_path_factory.mktemp("cache")))
        yield folder


@pytest.fixture(scope="module")
def named(cache, small_corpus):
    corpus = replace(small_corpus, takes=small_corpus.takes[:8])
    from unitcat.voice.building import build

    return lambda name="few": cached_voice(name, PRESETS["best"], lambda: build(corpus))


def said(voice, **options):
    return voice.say(TEXT, **options).units.half.tolist()


def test_a_notebooks_function_is_heard_at_once_and_never_stored(named, cache, capsys, tmp_path):
    voice = named()
    before, diagonal, files = said(voice), said(voice, join=tying.GaussianJoin()), stored(cache)
    voice.save(tmp_path / "before")
    with using(estimate):
        assert before != (after := said(voice)) == said(named())
        assert said(voice, join=tying.GaussianJoin()) != diagonal
        assert said(unitcat.load(tmp_path / "before")) == before
        voice.save(tmp_path / "after")
    assert said(voice) == said(named()) == before and stored(cache) == files
    assert said(unitcat.load(tmp_path / "after")) == after
    lines = set(capsys.readouterr().err.splitlines())
    assert lines == {f"Training {name} again: estimate has changed." for name in ("join-cg", "scale-cg")}


def test_a_first_build_under_a_notebooks_function_does_not_keep_its_model(named):
    with using(estimate):
        assert said(named("first")) == said(named())
    assert said(named("first")) == said(named())


def test_a_patched_analysis_is_heard_and_never_stored(named, cache, monkeypatch):
    before, files = named().database.f0.copy(), stored(cache)
    with monkeypatch.context() as patch:
        patch.setattr(database, "track_f0", lambda *given, real=database.track_f0: 2 * real(*given))
        assert np.allclose(named().database.f0, 2 * before)
    with monkeypatch.context() as patch:
        patch.setattr(database, "_COEFFICIENTS", 22)
        assert named().database.mfcc.shape[1] == 22
    assert stored(cache) == files and np.array_equal(named().database.f0, before)


def test_a_variable_that_a_patched_function_reads_is_followed(named, monkeypatch):
    voice, notebook = named(), {"__name__": "__main__", "chosen": gaussian.estimate}
    exec("def mine(statistics): return chosen(statistics)", notebook)
    monkeypatch.setattr(tying, "estimate", notebook["mine"])
    before = said(voice)
    notebook["chosen"] = estimate
    assert said(voice) != before


def test_a_patch_that_other_modules_do_not_see_is_reported(named, monkeypatch):
    said(voice := named())
    monkeypatch.setattr(gaussian, "estimate", estimate)
    with pytest.warns(UnitcatWarning, match="join.tying imported the original"):
        said(voice)


def test_using_explains_a_name_that_it_cannot_place():
    for name, message in [("estimat", "no function or class called"), ("speaker", "say which")]:
        function = types.FunctionType(estimate.__code__, {}, name)
        with pytest.raises(UnitcatError, match=message), using(function):
            pass


def code_cells(path):
    return ["".join(c["source"]) for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]


def test_a_cell_edited_in_its_chapter_is_reported_until_it_is_used(named, monkeypatch):
    cells, main = code_cells(ROOT / "nbs/book/16_gaussian_join.ipynb"), sys.modules["__main__"]
    monkeypatch.setitem(sys.modules, "IPython", sys.modules.get("IPython", sys))
    monkeypatch.setattr(main, "_ih", [cell.replace(SOLVE, ZERO) for cell in cells], raising=False)
    monkeypatch.setattr(main, "estimate", estimate, raising=False)
    with pytest.warns(UnitcatWarning, match=r"edited estimate .* using\(estimate\)"):
        said(named())
    with using(estimate):
        assert not _edits._edited_cells(main._ih)
    assert not [path for path in ROOT.glob("nbs/**/*.ipynb") if _edits._edited_cells(code_cells(path))]


def python(code, folder=ROOT, **variables):
    environment = os.environ | {"PYTHONPATH": str(folder), **variables}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def test_every_definition_has_the_same_digest_in_every_process_and_after_use(cache):
    code = """
import importlib, pkgutil, unitcat
from dataclasses import replace
from unitcat import _imports, _provenance
from unitcat.corpus.layout import read_corpus
corpus = read_corpus("starter")
unitcat.build(replace(corpus, takes=corpus.takes[:3]), preset="paper").say("Zorb has $3.", engine="frames")
assert _imports.untouched()
layers = "dsp stats text corpus target join speech selection frames clt voice".split()
found = pkgutil.walk_packages(unitcat.__path__, "unitcat.")
modules = [importlib.import_module(m.name) for m in found if m.name.split(".")[1] in layers and not m.ispkg]
names = [f"{m.__name__[8:]}:{name}" for m in modules for name in vars(m) if name[:2] != "__"]
digests = {name: _provenance.present_digest(name) for name in names}
assert not _provenance.unexported(digests), _provenance.unexported(digests)
print(*sorted(digests.items()), sep="\\n")
"""
    first, second = (set(python(code, PYTHONHASHSEED=seed).stdout.splitlines()) for seed in "12")
    assert len(first) > 1000 and not first ^ second


SPEAK = f"""
import sys, unitcat
print(unitcat.load("starter").say({TEXT!r}).units.half.tolist())
print("unitcat.voice.building" in sys.modules)
"""


def edit(project, notebook, old, new):
    path = project / "nbs" / f"{notebook}.ipynb"
    assert old in (text := path.read_text("utf-8"))
    path.write_text(text.replace(old, new), "utf-8")


EXPORT = "from nbdev.doclinks import nbdev_export; nbdev_export.__wrapped__()"


def test_the_loop_through_nbdev_export_on_a_copy_of_the_project(tmp_path, monkeypatch):
    pytest.importorskip("nbdev")
    project, cache = tmp_path / "project", tmp_path / "cache"
    for name in ("nbs", "unitcat"):
        shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in [ROOT / "pyproject.toml", *ROOT.glob("settings.ini")]:
        shutil.copy(path, project)
    prompts = project / "unitcat/data/starter"
    for path in sorted(prompts.glob("wav/*"))[12:]:  # a dozen takes are enough
        path.unlink()
    monkeypatch.setenv("UNITCAT_CACHE", str(cache))

    def speak():
        done = python(SPEAK, project)
        return done.stdout.splitlines()[0], [line for line in done.stderr.splitlines() if "again" in line]

    before, files = speak()[0], stored(cache)
    assert python(SPEAK, project).stdout.splitlines() == [before, "False"]  # a warm start imports no builder
    patched = f"import sys; sys.path.append({str(ROOT / 'tests')!r})\nfrom test_changing import *\n"
    wanted = python(patched + "with using(estimate): print(said(unitcat.load('starter')))", project).stdout

    edit(project, "join/gaussian", SOLVE, f"# a comment\\n    {SOLVE}")
    edit(project, "join/gaussian", "The maximum-likelihood A", "The most likely A")
    edit(project, "corpus/database", "The database of `recordings`.", "A database.")
    edit(project, "plots", "import numpy as np", "import numpy as np; _UNUSED = 1")
    python(EXPORT, project)
    assert speak() == (before, []) and stored(cache) == files

    edit(project, "join/gaussian", SOLVE, ZERO)
    kernel = (
        f"import IPython, subprocess\n{SPEAK}\nsubprocess.run([sys.executable, '-c', {EXPORT!r}])\n{SPEAK}"
    )
    stale = python(kernel, project)
    assert stale.stdout.splitlines()[::2] == [before, before]
    assert "join.gaussian.estimate has been exported since" in stale.stderr and stored(cache) == files

    reasons = [f"Training {name} again: estimate has changed." for name in ("scale-cg", "join-cg")]
    assert speak() == (wanted.strip(), reasons) and wanted.strip() != before
    assert {path.parent.name[:-13] for path in stored(cache) - files} == {"join-cg", "scale-cg"}
    assert speak() == (wanted.strip(), [])

    edit(project, "join/gaussian", ZERO, SOLVE)
    python(EXPORT, project)
    assert speak() == (before, [])

    files = stored(cache)
    edit(project, "corpus/database", "_COEFFICIENTS = 20", "_COEFFICIENTS = 21")
    python(EXPORT, project)
    assert speak()[1] == ["Building again: _COEFFICIENTS has changed."]
    assert {path.parent.name for path in stored(cache) - files if path.suffix == ".npz"} == {"frames-1"}
