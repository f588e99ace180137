"""`unitcat reproduce vepa2003`, and its ratings file. Every rating here is simulated."""

import csv
import warnings

import numpy as np
import pytest

from unitcat import UnitcatError, UnitcatWarning
from unitcat.dsp.audio import read_audio
from unitcat.evaluate.runner import reproduce

PLAIN = "listener,stimulus,rating\nZoë,ay1-01-00ff,4\n"


def run(folder, ratings=None):
    with warnings.catch_warnings(action="ignore", category=UnitcatWarning):  # so small a voice lacks phones
        return reproduce("vepa2003", folder, corpora=["starter"], quick=True, ratings=ratings)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vepa")
    results = run(folder)
    with (folder / "stimuli" / "stimuli.csv").open(encoding="utf-8") as file:
        return folder, results, list(csv.DictReader(file))


def test_a_run_writes_stimuli_figures_and_no_correlations(first_run):
    folder, results, rows = first_run
    assert {row["stimulus"] for row in rows} == {path.stem for path in folder.glob("stimuli/*.wav")}
    assert {row["diphthong"] for row in rows} == {"ey", "ow", "ay", "aw", "oy"}
    for row in rows:
        samples, rate = read_audio(folder / "stimuli" / f"{row['stimulus']}.wav")
        assert (
            0
            < float(row["word_start"])
            < float(row["join_time"])
            < float(row["word_end"])
            < len(samples) / rate
        )
    assert sorted(row["anchor"] for row in rows if row["sentence"] == "ay1") == ["", "", "best", "worst"]
    assert (folder / "figure-2.png").exists() and results["baselines"]["stored"]["ldm"]["all"] > 0.7
    assert "correlation" not in (folder / "tables.md").read_text(encoding="utf-8")


def test_simulated_listeners_give_the_papers_tables(first_run, tmp_path):
    """Two listeners follow the predicted anchors. One contradicts itself and one never varies."""
    block = [row for row in first_run[2] if row["sentence"] == "ay1"]
    names, scores = (
        [row["stimulus"] for row in block],
        [{"best": 5, "worst": 1, "": 3}[r["anchor"]] for r in block],
    )
    simulated = {"a": scores * 2, "b": scores * 2, "erratic": [1, 2, 3, 4, 5, 4, 1, 2], "flat": [2] * 8}
    lines = [f"{who},{n},{r}" for who, row in simulated.items() for n, r in zip(names * 2, row, strict=True)]
    (tmp_path / "simulated.csv").write_text("\n".join(["listener,stimulus,rating", *lines]))
    found = run(tmp_path, tmp_path / "simulated.csv")["ratings"]["ay1"]
    assert (found["listeners"], found["kept"]) == (4, 2)
    assert found["ldm"] > 0.7  # the least that four costs can give with their extremes at the ends
    assert np.shape(found["grid"]) == (2, 2, 3, 1, 3)
    text = (tmp_path / "tables.md").read_text(encoding="utf-8")
    assert all(f"**Table {number}:" in text for number in range(1, 6))


def test_ratings_of_other_stimuli_are_refused_before_any_is_overwritten(tmp_path):
    (tmp_path / "r.csv").write_text(PLAIN, encoding="utf-8")
    with pytest.raises(UnitcatError, match="ay1-01-00ff"):
        run(tmp_path, tmp_path / "r.csv")
    assert not (tmp_path / "stimuli").exists()
