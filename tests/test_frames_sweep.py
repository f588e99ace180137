"""The sweep over the settings of the 5 ms system."""

import importlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from unitcat.evaluate.bench import Bench
from unitcat.evaluate.scoring import Scores
from unitcat.voice.frames import voice_segments


def judge(texts, copies):
    """Takes the number of splices for an opinion, so that its verdicts can be predicted."""
    ones, splices = np.ones(len(texts)), np.array([copies[id].units.joined.sum() for id in texts], float)
    return Scores(list(texts), list(texts.values()), ones, 0 * ones, splices, None)


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
        return importlib.import_module("frames_sweep")


@pytest.fixture(scope="module")
def settings(script, fifty_takes):
    return script.sweep(Bench(fifty_takes), judge, 2)["settings"]


def test_the_join_cost_is_the_papers_mean_and_a_perfect_copy_has_no_error(script, fifty_takes):
    bench = Bench(fifty_takes)
    voice, recording = bench.voice(), bench.held_out("test").recording(0)
    segments, copy = (
        voice_segments(voice.parts),
        voice.resynth(recording.samples, recording.rate, preset="paper"),
    )
    found = script.measures(segments, recording, copy)
    assert found["join_cost"] == pytest.approx(copy.units.costs["join"][11:-10].mean())
    assert script.measures(segments, recording, replace(copy, samples=recording.samples))["fast_error"] == 0


def test_an_interval_is_students(script):
    sample = np.random.default_rng(0).normal(size=9)
    expected = stats.ttest_1samp(sample, 0).confidence_interval()
    np.testing.assert_allclose(script.estimate(sample)["interval"], expected)


def test_fewer_candidates_can_only_raise_the_join_cost(settings):
    costs = [settings[name]["join_cost"]["mean"] for name in ("paper", "30", "1")]
    assert costs[0] < costs[1] < costs[2]
    assert settings["1"]["minus"]["mos"]["mean"] > 0


def test_each_setting_is_compared_with_its_own_baseline(settings):
    assert "minus" not in settings["paper"] and "minus" not in settings["uncorrected"]
    for name, baseline in [("spectral", "paper"), ("short", "paper"), ("uncorrected-short", "uncorrected")]:
        assert ("mos" in settings[name]["minus"]) == (baseline == "paper")
        assert settings[name]["minus"]["fast_error"]["mean"] != 0
        for key, difference in settings[name]["minus"].items():
            expected = settings[name][key]["mean"] - settings[baseline][key]["mean"]
            assert difference["mean"] == pytest.approx(expected, abs=1e-5)
