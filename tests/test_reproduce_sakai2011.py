"""`unitcat reproduce sakai2011`, from the command line, on a small corpus."""

import shlex
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from unitcat import book
from unitcat.dsp.audio import read_audio
from unitcat.evaluate import sakai2011
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.metrics import mfcc_distance

COUNTING_JUDGE = (
    "import glob, json, sys; print(json.dumps({'files': len(glob.glob(sys.argv[2] + '/*.wav'))}))"
)


@pytest.fixture(scope="module")
def run2011(reproduced):
    return reproduced("sakai2011", "--judge", shlex.join([sys.executable, "-c", COUNTING_JUDGE]))


def test_2011_draws_every_figure_and_claims_no_paper_numbers_for_another_speaker(run2011):
    folder, _ = run2011
    assert {path.name[:4] for path in folder.glob("fig*.png")} == {f"fig{n}" for n in range(2, 7)}
    text = (folder / "tables.md").read_text(encoding="utf-8")
    assert "quick run" in text and "donovan" in text
    assert not any(number in text for number in ("21.00 (1.32)", "paper: 677", "Table 1", "nan"))


def test_each_weight_is_the_best_on_the_tuning_sentences(run2011):
    for score in run2011[1]["methods"].values():
        tuning = dict(score["tuning"])
        assert tuning[score["weight"]] == min(tuning.values())
        assert score["inside"] == (min(tuning) < score["weight"] < max(tuning))


def test_the_saved_speech_has_the_reported_distances(run2011, fifty_takes):
    folder, voice = run2011
    held_out = Bench(fifty_takes).held_out("test", "paper")
    for name in ("cg", "euc"):
        for number, reported in enumerate(voice["methods"][name]["distances"]):
            natural = held_out.recording(number)
            samples, rate = read_audio(folder / "audio" / f"{name}-tuned" / f"{natural.id}.wav")
            assert mfcc_distance(natural.samples, samples, rate) == pytest.approx(reported, abs=0.1)


def test_the_judge_hears_every_sentence(run2011):
    folder, voice = run2011
    assert [score["judge"] for score in voice["listening"]] == [{"files": voice["sentences"]["test"]}] * 4
    assert "| files" in (folder / "tables.md").read_text(encoding="utf-8")


def test_both_experiments_measure_the_same_system(run2011, reproduced):
    run2005 = reproduced("sakai2005")
    (cg,) = (s for s in run2011[1]["listening"] if (s["method"], s["setting"]) == ("cg", "paper"))
    assert cg["distance"] == pytest.approx(run2005[1]["removals"]["all"]["distance"]["mean"], abs=0.01)


def test_the_recorded_results_are_full_runs_that_can_be_shown():
    results = book.results("sakai2011")
    assert not results["quick"] and results["corpora"] == list(sakai2011.CORPORA)
    assert all(len(row) == len(table.header) for table in sakai2011.tables(results) for row in table.rows)
    assert all(figure.axes for figure in sakai2011.figures(results).values())
    plt.close("all")


def test_the_recorded_statistics_follow_from_the_recorded_sentences():
    for voice in book.results("sakai2011")["voices"]:
        (_, cg), *others = voice["methods"].items()
        for _, score in others:
            assert score["inside"] and np.mean(score["distances"]) == pytest.approx(score["mean"], abs=1e-3)
            p = stats.ttest_rel(score["distances"], cg["distances"]).pvalue
            assert score["difference"]["p"] == pytest.approx(p, rel=0.02)
