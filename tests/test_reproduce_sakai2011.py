"""`unitcat reproduce sakai2011`, from the command line, on a small corpus."""

import shlex
import sys

import numpy as np
import pytest
from scipy import stats

from unitcat import book
from unitcat.dsp.audio import read_audio
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.metrics import mfcc_distance
from unitcat.experiments.sakai2011 import chapter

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
    assert not any(number in text for number in ("21.00 (1.32)", "Table 1", "nan"))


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


def test_the_judge_hears_every_sentence_at_the_papers_weight(run2011):
    folder, voice = run2011
    judged = [score["judge"] for score in voice["listening"] if score["setting"] == "paper"]
    assert judged == [{"files": voice["sentences"]["test"]}] * 2
    assert "| files" in (folder / "tables.md").read_text(encoding="utf-8")


def test_the_papers_weight_gives_the_speech_of_the_paper_voice(run2011, paper_distance):
    (cg,) = (s for s in run2011[1]["listening"] if (s["method"], s["setting"]) == ("cg", "paper"))
    assert cg["distance"] == pytest.approx(paper_distance, abs=0.01)


def recorded_ways():
    return [way for voice in book.results("sakai2011")["voices"] for way in (voice, voice["inset"])]


def test_the_recorded_statistics_follow_from_the_recorded_sentences():
    for way in recorded_ways():
        assert all(score["inside"] for score in way["methods"].values())
        for scores in (way["methods"], way["folds"]["methods"]):
            (_, cg), *others = scores.items()
            for _, score in others:
                assert np.mean(score["distances"]) == pytest.approx(score["mean"], abs=1e-3)
                p = stats.ttest_rel(score["distances"], cg["distances"]).pvalue
                assert score["difference"]["p"] == pytest.approx(p, rel=0.02)


def test_the_folds_keep_the_weights_of_the_tuning_sentences(run2011):
    for way in [run2011[1], run2011[1]["inset"], *recorded_ways()]:
        weights = {name: score["weight"] for name, score in way["folds"]["methods"].items()}
        assert weights.pop("no join cost") == 0
        assert weights == {
            name: min(way["methods"][name]["tuning"], key=lambda t: t[1])[0] for name in weights
        }


def test_the_inset_changes_the_joins_and_nothing_else(run2011):
    plain, inset = run2011[1], run2011[1]["inset"]
    assert inset["no_join"]["distances"] == plain["no_join"]["distances"]
    for name in ("cg", "euc"):
        assert inset["natural"][name]["median_rank"] > plain["natural"][name]["median_rank"]


def test_no_line_can_break_inside_an_interval():
    tables = chapter.tables(book.results("sakai2011"))
    intervals = [cell for table in tables for row in table.rows for cell in row if "[" in str(cell)]
    assert intervals and not any(" " in cell for cell in intervals)
