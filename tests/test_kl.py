import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from unitcat.join.kl import KlJoin, KlJoinModel, cut_spectra, kl_costs, kl_vectors
from unitcat.join.protocol import natural_joins
from unitcat.store import read_part, write_part


@given(arrays(float, (2, 16), elements=st.floats(-18, 8)))
def test_the_cost_is_the_squared_divergence_times_the_ratio_of_levels(logs):
    p, q = spectra = np.exp(logs)
    ratio = np.sqrt(max(p.sum(), q.sum()) / min(p.sum(), q.sum()))
    expected = (stats.entropy(p, q) + stats.entropy(q, p)) ** 2 * ratio
    costs = kl_costs(kl_vectors(spectra), kl_vectors(spectra))
    np.testing.assert_allclose(costs, [[0, expected], [expected, 0]], rtol=1e-6, atol=1e-12)


@given(arrays(float, (2, 16), elements=st.floats(-18, 8)))
def test_the_divergence_has_the_right_sign_before_it_is_squared(logs):
    p, q = spectra = np.exp(logs)
    shares, rest, _ = np.split(kl_vectors(spectra), [16, 32], axis=1)
    divergence = shares[0] @ rest[1] + rest[0] @ shares[1]
    assert divergence == pytest.approx(stats.entropy(p, q) + stats.entropy(q, p), abs=1e-9)


@pytest.mark.parametrize("rate", [8000, 16000, 22000, 48000])
def test_bins_keep_their_frequencies_and_silence_is_safe(rate):
    tone = (32767 * np.sin(2 * np.pi * 1000 * np.arange(rate) / rate)).astype(np.int16)
    pcm = np.r_[tone, np.zeros(rate, np.int16)]
    spectra = cut_spectra(pcm, rate, np.array([0, rate // 2, rate + rate // 2, 2 * rate]))
    assert 62.5 * (spectra[1].argmax() + 1) == 1000
    costs = kl_costs(kl_vectors(spectra), kl_vectors(spectra))
    assert np.isfinite(costs).all() and costs[2, 3] < 1e-8 and costs[1, 2] > 1000


def test_natural_joins_are_free_and_the_model_can_be_stored(small_voice, tmp_path):
    write_part(tmp_path, KlJoin().fit(small_voice.database))
    left = natural_joins(small_voice.database)[:200]
    costs = read_part(tmp_path, KlJoinModel).cost(left, left + 1)
    assert costs.diagonal().max() < 1e-8 and np.median(costs) > 1


@pytest.mark.parametrize("unit", ["half", "phone", "diphone"])
def test_it_steers_units_of_any_size(small_voice, unit):
    model = KlJoin().fit(small_voice.database)

    def paid(weight):
        units = small_voice.say("A fine day for it.", join="kl", unit=unit, join_weight=weight).units
        lasts = units.half + ["." not in label for label in units.label]  # only halves have a dot
        return model.cost(lasts[:-1], units.half[1:]).diagonal().sum()

    assert paid(1000) < paid(0)
