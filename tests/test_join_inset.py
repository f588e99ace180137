"""Heads and tails that are moved in from the ends of a unit."""

from dataclasses import replace

import numpy as np
import pytest

from unitcat import UnitcatError
from unitcat.dsp.features import mfcc
from unitcat.join.protocol import edge_features
from unitcat.join.special import DiagonalJoin, DonovanJoin, EuclideanJoin
from unitcat.join.tying import GaussianJoin


@pytest.fixture(scope="module")
def database(small_voice):
    return small_voice.database


@pytest.mark.parametrize("inset", [0, 1, 2, 50])
def test_the_frames_move_inwards_but_stay_in_their_phone(database, inset):
    numbered = np.arange(len(database.mfcc), dtype=np.float32)[:, None].repeat(15, axis=1)
    edges = edge_features(replace(database, mfcc=numbered), rich=True, inset=inset)
    phones = np.flatnonzero(database.usable)
    starts, ends = database.edges[2 * phones], database.edges[2 * phones + 2]
    origin = edges.heads[2 * phones[0], 0] - min(starts[0] + inset, ends[0] - 2)
    assert edges.heads[2 * phones, 0] - origin == pytest.approx(np.minimum(starts + inset, ends - 2), abs=0.1)
    last = np.maximum(ends - 2 - inset, starts)
    assert edges.tails[2 * phones + 1, 0] - origin == pytest.approx(last, abs=0.1)


@pytest.mark.parametrize(("inset", "shared"), [(0, True), (1, True), (2, False)])
def test_two_frames_is_the_least_inset_that_hears_nothing_across_the_boundary(database, inset, shared):
    samples = database.pcm / np.float32(32768)
    phone = np.flatnonzero(np.diff(database.edges[::2]) > 10)[3]
    start, end = database.edges[[2 * phone, 2 * phone + 2]] * database.hop
    alone = np.zeros_like(samples)
    alone[start:end] = samples[start:end]

    def head_minus_tail(sound):
        edges = edge_features(replace(database, mfcc=mfcc(sound, database.rate)), rich=True, inset=inset)
        return (edges.heads[2 * phone] - edges.tails[2 * phone + 1])[:15]

    assert np.allclose(head_minus_tail(samples), head_minus_tail(alone), atol=1e-3) != shared


@pytest.mark.parametrize("kind", [GaussianJoin, DiagonalJoin, DonovanJoin, EuclideanJoin])
def test_every_cost_takes_the_inset_and_has_none_by_default(database, kind):
    for cost, inset in [(kind(), 0), (kind(inset=2), 2)]:
        assert np.array_equal(cost.fit(database).edges.heads, edge_features(database, inset=inset).heads)


@pytest.mark.parametrize("inset", [-1, 0.5, "2", None])
def test_a_bad_inset_is_refused(database, inset):
    with pytest.raises(UnitcatError, match="inset must be"):
        EuclideanJoin(inset=inset).fit(database)
