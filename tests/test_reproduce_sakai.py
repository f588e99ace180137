"""`unitcat reproduce sakai2011` and `sakai2005`, from the command line, on a small corpus."""

import json
import shlex
import shutil
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from unitcat import book
from unitcat.cli.main import main
from unitcat.corpus.layout import read_corpus
from unitcat.dsp.audio import read_audio
from unitcat.evaluate import sakai2005, sakai2011
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.metrics import mfcc_distance

COUNTING_JUDGE = (
    "import glob, json, sys; print(json.dumps({'files': len(glob.glob(sys.argv[2] + '/*.wav'))}))"
)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """The least that an experiment accepts: 50 takes, which lack some phones and most pairs of them."""
    folder, takes = tmp_path_factory.mktemp("corpora") / "fifty", read_corpus("starter").takes[:50]
    for part in ("wav", "lab", "etc"):
        (folder / part).mkdir(parents=True)
    for take in takes:
        shutil.copy2(take.audio, folder / "wav")
        shutil.copy2(take.label, folder / "lab")
    (folder / "etc" / "txt.done.data").write_text("".join(f'( {t.id} "{t.text}" )\n' for t in takes))
    return folder


def reproduced(paper: str, corpus: Path, *options: str) -> tuple[Path, dict]:
    folder = corpus.parent / paper
    assert not main(["reproduce", paper, "--quick", "--corpus", str(corpus), "-o", str(folder), *options])
    (voice,) = json.loads((folder / "results.json").read_text(encoding="utf-8"))["voices"]
    return folder, voice


@pytest.fixture(scope="module")
def run2011(corpus):
    return reproduced("sakai2011", corpus, "--judge", shlex.join([sys.executable, "-c", COUNTING_JUDGE]))


@pytest.fixture(scope="module")
def run2005(corpus):
    return reproduced("sakai2005", corpus)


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


def test_the_saved_speech_has_the_reported_distances(run2011, corpus):
    folder, voice = run2011
    held_out = Bench(corpus).held_out("test", "paper")
    for name in ("cg", "euc"):
        for number, reported in enumerate(voice["methods"][name]["distances"]):
            natural = held_out.recording(number)
            samples, rate = read_audio(folder / "audio" / f"{name}-tuned" / f"{natural.id}.wav")
            assert mfcc_distance(natural.samples, samples, rate) == pytest.approx(reported, abs=0.1)


def test_the_judge_hears_every_sentence(run2011):
    folder, voice = run2011
    assert [score["judge"] for score in voice["listening"]] == [{"files": voice["sentences"]["test"]}] * 4
    assert "| files" in (folder / "tables.md").read_text(encoding="utf-8")


def test_2005_removes_each_cost_and_no_beam_beats_the_exact_search(run2005):
    folder, voice = run2005
    assert set(voice["removals"]) == {"all", "no-spectrum", "no-duration", "no-f0", "no-join"}
    assert voice["removals"]["no-join"]["spliced"]["mean"] > voice["removals"]["all"]["spliced"]["mean"]
    narrow, wide = (row for row in voice["beams"] if row["preselected"])
    assert narrow["excess"] > wide["excess"] == 0
    assert {path.stem for path in folder.glob("*.png")} == {"f0-layers", "beams"}


def test_both_experiments_measure_the_same_system(run2011, run2005):
    (cg,) = (s for s in run2011[1]["listening"] if (s["method"], s["setting"]) == ("cg", "paper"))
    assert cg["distance"] == pytest.approx(run2005[1]["removals"]["all"]["distance"]["mean"], abs=0.01)


@pytest.mark.parametrize("module", [sakai2005, sakai2011])
def test_the_recorded_results_are_full_runs_that_can_be_shown(module):
    results = book.results(module.__name__.rpartition(".")[2])
    assert not results["quick"] and results["corpora"] == list(module.CORPORA)
    assert all(len(row) == len(table.header) for table in module.tables(results) for row in table.rows)
    assert all(figure.axes for figure in module.figures(results).values())
    plt.close("all")


def test_the_recorded_statistics_follow_from_the_recorded_sentences():
    for voice in book.results("sakai2011")["voices"]:
        (_, cg), *others = voice["methods"].items()
        for _, score in others:
            assert score["inside"] and np.mean(score["distances"]) == pytest.approx(score["mean"], abs=1e-3)
            p = stats.ttest_rel(score["distances"], cg["distances"]).pvalue
            assert score["difference"]["p"] == pytest.approx(p, rel=0.02)
