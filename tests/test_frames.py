"""The searches and the cross-fade, against plain versions of them."""

import itertools

import numpy as np
import pytest

from unitcat.frames._cuts import step_distortions
from unitcat.frames.crossfade import crossfade
from unitcat.frames.generation import mlpg
from unitcat.frames.nearest import SegmentIndex, fit_cells, nearest
from unitcat.frames.path import PathCost, long_path, shortest_path
from unitcat.voice.frames import voice_segments


def d_seg(features, target, weights):
    each = np.repeat(weights, [19, 1, 12, 13]) if len(weights) == 4 else weights
    groups = np.split(each * (features.astype(float) - target), [19, 20, 32], axis=1)
    return sum(np.sqrt(np.mean(group**2, axis=1)) for group in groups)


@pytest.fixture(scope="module")
def features(small_voice):
    return voice_segments(small_voice.parts).features


@pytest.mark.parametrize("weights", [(1, 1, 1, 0), (0.6, 0.7, 2, 1), (0, 1, 0, 0), np.linspace(0, 2, 45)])
@pytest.mark.parametrize("count", [1, 300])
def test_the_exact_search_is_the_naive_one(features, weights, count):
    corpus, targets = features[1000:], np.vstack([features[:1000:50], np.full((1, 45), 9, np.float32)])
    found = nearest(corpus, fit_cells(corpus, weights), targets, count)
    for target, frames in zip(targets, found, strict=True):
        distances = d_seg(corpus, target, weights)
        assert len(set(frames)) == count
        np.testing.assert_allclose(np.sort(distances[frames]), np.sort(distances)[:count], atol=1e-3)


def test_searches_cope_with_ties_and_with_too_few_segments(features):
    for corpus in [features[:50], np.zeros((900, 45), np.float32)]:
        cells = fit_cells(corpus)
        for found in [
            nearest(corpus, cells, features[:3], 300),
            SegmentIndex(corpus, cells).nearest(features[:3], 300),
        ]:
            assert [len(set(row)) for row in found] == [min(300, len(corpus))] * 3 and found.min() >= 0


def test_the_index_finds_most_of_the_best(features):
    corpus, targets = features[1000:], features[:1000:10]
    cells = fit_cells(corpus)
    pairs = zip(
        nearest(corpus, cells, targets, 50), SegmentIndex(corpus, cells).nearest(targets, 50), strict=True
    )
    assert np.mean([np.isin(exact, found).mean() for exact, found in pairs]) > 0.8


@pytest.mark.parametrize(
    "cost", [PathCost(), PathCost(threshold=0.5), PathCost(target_weight=9, join_power=0.5, join_penalty=2)]
)
def test_no_path_is_cheaper_than_the_one_found(small_voice, cost):
    rng, database = np.random.default_rng(1), small_voice.database
    frames = np.array([100 + rng.choice(12, 3, replace=False) for _ in range(5)])
    distances = rng.random(frames.shape)

    def total(path):
        d = distances[frames == path[:, None]]
        if (d > np.maximum(cost.threshold, distances.min(axis=1))).any():
            return np.inf
        joins = step_distortions(database, path)[np.diff(path) != 1]
        return cost.target_weight * d.sum() + np.sum(joins**cost.join_power + cost.join_penalty)

    least = min(total(np.array(path)) for path in itertools.product(*frames))
    assert total(shortest_path(database, frames, distances, cost)) == pytest.approx(least, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("length", [1, 200, 201, 300, 301, 555])
def test_blocks_cover_every_target(small_voice, length):
    def lattice(rows):
        return [np.array([7 * t % 999, 50 + t]) for t in rows], [np.array([1.0, 0.0])] * len(rows)

    path = long_path(small_voice.database, np.arange(length), lattice, PathCost(target_weight=1), block=100)
    assert (path == 50 + np.arange(length)).all()


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
def test_fades_add_to_one_and_shifts_stay_in_reach(rate):
    path = np.random.default_rng(0).integers(5, 190, 100)
    np.testing.assert_allclose(crossfade(np.full(rate, 16384, np.int16), rate, path)[0], 0.5, atol=1e-6)
    tone = (9000 * np.sin(2 * np.pi * 130 * np.arange(rate) / rate)).astype(np.int16)
    samples, shifts = crossfade(tone, rate, path)
    assert len(samples) == rate // 2 and 0.003 < np.abs(shifts).max() / rate < 0.0042
    assert 2 * np.abs(np.fft.rfft(samples)).argmax() == 130


def test_noise_is_not_shifted():
    noise = np.random.default_rng(0).integers(-9000, 9000, 16000).astype(np.int16)
    assert not crossfade(noise, 16000, np.arange(190, 10, -9))[1].any()


@pytest.mark.parametrize("length", [3, 4, 40])
def test_generation_is_weighted_least_squares(length):
    rng = np.random.default_rng(0)
    mean, variance = rng.normal(size=(length, 2)), rng.uniform(0.1, 2, (length, 2))
    rows = np.vstack([np.eye(length), (np.eye(length)[2:] - np.eye(length)[:-2]) / 2])
    wanted, weights = np.r_[mean[:, 0], mean[1:-1, 1]], np.r_[variance[:, 0], variance[1:-1, 1]] ** -0.5
    expected = np.linalg.lstsq(rows * weights[:, None], wanted * weights)[0]
    np.testing.assert_allclose(mlpg(mean, variance)[:, 0], expected)
