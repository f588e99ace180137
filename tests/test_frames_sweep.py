"""The sweep over the settings of the 5 ms system."""

import numpy as np
import pytest

from unitcat.evaluate.bench import Bench
from unitcat.evaluate.scoring import Scores
from unitcat.experiments.hirai2004._trials import sweep


def judge(texts, copies):
    """Takes the number of splices for an opinion, so that its verdicts can be predicted."""
    ones, splices = np.ones(len(texts)), np.array([copies[id].units.joined.sum() for id in texts], float)
    return Scores(list(texts), list(texts.values()), ones, 0 * ones, splices, None)


@pytest.fixture(scope="module")
def settings(fifty_takes):
    return sweep(Bench(fifty_takes), judge, 2)["settings"]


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
