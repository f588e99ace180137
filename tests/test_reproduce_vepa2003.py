"""`unitcat reproduce vepa2003`, on SLT where that is at hand. Every rating here is simulated."""

import csv
import json

import numpy as np
import pytest

from unitcat import UnitcatError, book
from unitcat.cli.main import main
from unitcat.dsp.audio import read_audio
from unitcat.experiments.vepa2003._stimuli import (
    JOIN_COSTS,
    MEASURES,
    RATES,
    SHARES,
    feature_tracks,
    make_stimuli,
    ranked_joins,
    screened_panels,
)
from unitcat.experiments.vepa2003.chapter import rating_tables
from unitcat.join.ldm import training_spans
from unitcat.listening.panel import Trial
from unitcat.stats.ldm_em import STARTS
from unitcat.text.phones import PHONE_INDEX


def run(folder, *options):
    command = ["reproduce", "vepa2003", "--quick", "--corpus", book.corpus(), "--judge", "none"]
    assert main([*command, "-o", str(folder), *options]) == 0
    tables = (folder / "tables.md").read_text(encoding="utf-8")
    return json.loads((folder / "results.json").read_text(encoding="utf-8")), tables


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    results, tables = run(folder := tmp_path_factory.mktemp("vepa"))
    with (folder / "stimuli" / "stimuli.csv").open(encoding="utf-8") as file:
        return folder, results, tables, list(csv.DictReader(file))


def test_a_run_writes_stimuli_figures_and_no_correlations(first_run):
    folder, results, tables, rows = first_run
    assert results["corpora"] == [book.corpus()]
    assert {row["stimulus"] for row in rows} == {path.stem for path in folder.glob("stimuli/*.wav")}
    lacking = {"oy"} if book.corpus() == "slt" else set()  # from the takes of a quick run
    assert {row["diphthong"] for row in rows} == {"ey", "ow", "ay", "aw", "oy"} - lacking
    for row in rows:
        samples, rate = read_audio(folder / "stimuli" / f"{row['stimulus']}.wav")
        start, join, end = (float(row[key]) for key in ("word_start", "join_time", "word_end"))
        assert 0 < start < join < end < len(samples) / rate
    assert sorted(row["anchor"] for row in rows if row["sentence"] == "ay1") == ["", "", "best", "worst"]
    assert (folder / "figure-2.png").exists() and results["baselines"]["stored"]["ldm"]["all"] > 0.7
    assert "|" in tables and " nan" not in tables and "correlation" not in tables


def test_simulated_listeners_give_the_papers_tables_and_the_stimuli_are_left_alone(first_run, tmp_path):
    """Two listeners follow the predicted anchors. One contradicts itself and one never varies."""
    folder, *_, rows = first_run
    block = [row for row in rows if row["sentence"] == "ay1"]
    names = [row["stimulus"] for row in block]
    scores = [{"best": 5, "worst": 1, "": 3}[row["anchor"]] for row in block]
    simulated = {"a": scores * 2, "b": scores * 2, "erratic": [1, 2, 3, 4, 5, 4, 1, 2], "flat": [2] * 8}
    lines = [f"{who},{n},{r}" for who, row in simulated.items() for n, r in zip(names * 2, row, strict=True)]
    (tmp_path / "simulated.csv").write_text("\n".join(["listener,stimulus,rating", *lines]))
    (folder / "stimuli" / "stimuli.csv").write_text("with the anchors moved")
    results, tables = run(folder, "--ratings", str(tmp_path / "simulated.csv"))
    found = results["ratings"]["ay1"]
    assert (found["listeners"], found["kept"]) == (4, 2)
    assert found["ldm"] > 0.7  # the least that four costs can give with their extremes at the ends
    assert np.shape(found["grid"]) == (2, 2, 3, 1, 3)
    assert all(f"**Table {number}:" in tables for number in range(1, 6))
    assert (folder / "stimuli" / "stimuli.csv").read_text() == "with the anchors moved"


def test_ratings_of_other_stimuli_are_refused(small_voice):
    with pytest.raises(UnitcatError, match="ay1-01-00ff"):
        screened_panels([Trial("Zoë", "ay1-01-00ff", 4)], make_stimuli(small_voice, "ay1", 2))


def tables_with_one_correlation(share, rate, start, measure):
    """The paper's tables from made-up results, in which one setting alone correlates with the ratings."""
    grid = np.zeros((len(SHARES), len(RATES), len(STARTS), 1, len(MEASURES)))
    grid[SHARES.index(share), RATES.index(rate), STARTS.index(start), 0, MEASURES.index(measure)] = 0.75
    sentence = {"listeners": 3, "kept": 2, "unchecked": 0, "stimuli": 30, "significant": 0.46, "grid": grid}
    ratings = {"ay1": sentence | dict.fromkeys(JOIN_COSTS, 0.0)}
    tables = rating_tables({"ratings": ratings, "grid": {"stored": {"tune": np.zeros_like(grid)}}})
    return [number for number, table in enumerate(tables, 1) if "0.75*" in str(table)]


@pytest.mark.parametrize(
    ("setting", "quoted_in"),
    [
        ((0.1, 16000, "factor", 1), [3, 5]),
        ((0.1, 16000, "factor", 2), [3]),
        ((0.1, 8000, "factor", 1), [3]),
        ((0.1, 16000, STARTS[0], 1), [2]),
        ((0.1, 16000, STARTS[2], 1), [4]),
        ((1.0, 16000, "factor", 1), []),
    ],
)
def test_the_papers_tables_quote_the_papers_settings(setting, quoted_in):
    assert tables_with_one_correlation(*setting) == quoted_in


def test_the_bands_are_those_that_the_cepstra_come_from(small_voice):
    from scipy.fft import dct

    database = small_voice.database
    tracks = feature_tracks(database)
    low, high = tracks["bands below 1 kHz"], tracks["bands above 1 kHz"]
    assert {len(track) for track in tracks.values()} == {len(database.mfcc)}
    # One band straddles 1 kHz and is in neither set. c0 is the sum of all forty, over the root of forty.
    middle = database.mfcc[:, 0] * 40**0.5 - low.sum(axis=1) - high.sum(axis=1)
    cepstra = dct(np.column_stack([low, middle, high])[::50], norm="ortho")[:, 1:15]
    assert np.median(np.abs(cepstra - tracks["MFCCs"][::50])) < 0.1


def test_no_ranked_splice_uses_a_vowel_that_the_models_were_trained_on():
    database = book.database()
    joins = ranked_joins(database, 50)
    assert joins.pairs
    for phone, (left, right, _) in joins.pairs.items():
        spans = training_spans(database, PHONE_INDEX[phone], True, 0.1)
        starts = database.edges[np.r_[left, right]][:, None]
        assert len(spans) and not ((spans[:, 0] <= starts) & (starts < spans[:, 1])).any()
