"""Units of 2.5 ms, and smaller shifts, at fast transitions."""

import numpy as np
import pytest

from unitcat import UnitcatError
from unitcat.dsp.audio import from_pcm, resample, to_pcm
from unitcat.frames.crossfade import crossfade


@pytest.fixture(scope="module")
def speech(starter_voice):
    database = starter_voice.database
    return from_pcm(database.pcm[database.edges[2 * database.first_phones[60]] * 80 :][:24000])


@pytest.mark.parametrize("rate", [16000, 11000])  # at the second, a segment has an odd number of samples
def test_whole_segments_sound_the_same_when_counted_in_halves(rate):
    rng = np.random.default_rng(0)
    pcm, path = to_pcm(0.1 * rng.normal(size=rate)), rng.integers(5, 190, 30)
    halves = (2 * path[:, None] + np.arange(2)).ravel()
    np.testing.assert_array_equal(crossfade(pcm, rate, halves, parts=2)[0], crossfade(pcm, rate, path)[0])


def test_each_shift_keeps_within_its_allowance():
    pcm = to_pcm(0.5 * np.sin(2 * np.pi * np.arange(16000) / 131))
    path, allowance = 2 * np.random.default_rng(0).integers(5, 90, 200), np.tile([1, 0.5], 100)
    shifts = np.abs(crossfade(pcm, 16000, path, allowance=allowance)[1])
    assert shifts[1::2].max() == 34 and shifts[::2].max() > 60


@pytest.mark.parametrize("preset", ["paper", "best"])
@pytest.mark.parametrize(("share", "least", "most"), [(0.25, 0.1, 0.5), (1, 1, 1)])
def test_the_units_tile_the_copy_and_the_asked_share_is_short(
    small_voice, speech, preset, share, least, most
):
    copy = small_voice.resynth(speech, 16000, preset=preset, candidates=12, short_units=share)
    units, lengths = copy.units, copy.units.end - copy.units.start
    assert len(copy.samples) == len(speech) and units.end[-1] == pytest.approx(1.5)
    np.testing.assert_allclose(units.start[1:], units.end[:-1])
    np.testing.assert_allclose(units.source_end - units.source_start, lengths)
    assert least - 1e-9 <= lengths[lengths < 0.004].sum() / 1.5 <= most + 1e-9
    same_take = units.recording[1:] == units.recording[:-1]
    follows = np.isclose(units.source_start[1:], units.source_end[:-1]) & same_take
    np.testing.assert_array_equal(units.joined[1:][same_take], ~follows[same_take])


def test_smaller_shifts_change_the_sound_and_not_the_choice(small_voice, speech):
    plain, short = (small_voice.resynth(speech, 16000, short_shifts=share) for share in (0, 1))
    np.testing.assert_array_equal(plain.units.half, short.units.half)
    for name, costs in plain.units.costs.items():
        np.testing.assert_allclose(short.units.costs[name], costs, atol=1e-4)
    assert not np.allclose(plain.samples, short.samples, atol=0.01)


@pytest.mark.parametrize("length", [0, 1, 81])
def test_the_shortest_recordings(small_voice, speech, length):
    assert len(small_voice.resynth(speech[8000:][:length], 16000, short_units=1).samples) == length


def test_another_speaker_keeps_his_pitch(small_voice, speech):
    deep = resample(speech, 10000, 16000)
    assert len(small_voice.resynth(deep, 16000, keep_pitch=True, short_units=0.2).samples) == len(deep)


@pytest.mark.parametrize("value", [-0.1, 2, True, "half"])
def test_a_share_must_be_from_0_to_1(small_voice, speech, value):
    with pytest.raises(UnitcatError, match="short_units must be a number from 0 to 1"):
        small_voice.resynth(speech, 16000, short_units=value)
