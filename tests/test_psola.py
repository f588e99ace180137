import numpy as np
import pytest

from unitcat.dsp.audio import resample
from unitcat.dsp.marks import pitch_marks
from unitcat.dsp.pitch import track_f0
from unitcat.dsp.psola import psola


def marked(voice, rate):
    recording = voice.database.recording(3)
    samples = resample(recording.samples, recording.rate, rate)
    f0 = track_f0(samples, rate, voice.database.f0_limits)
    return samples, f0, pitch_marks(samples, rate, f0)


@pytest.mark.parametrize("rate", [8000, 16000, 44000, 48000])
def test_marks_are_a_period_apart_and_give_the_recording_back(small_voice, rate):
    samples, f0, marks = marked(small_voice, rate)
    gaps, voiced = np.diff(marks.places), marks.voiced[1:] & marks.voiced[:-1]
    assert marks.places[0] == 0 and marks.places[-1] == len(samples) and gaps.min() > 0
    assert np.median(rate / gaps[voiced]) == pytest.approx(np.median(f0[f0 > 0]), rel=0.04)
    assert np.median(gaps[~voiced]) == pytest.approx(rate / 200, rel=0.05)
    whole = np.array([0, len(samples)])
    np.testing.assert_allclose(psola(samples, marks, whole, whole), samples, atol=1e-6)


@pytest.mark.parametrize(("longer", "higher"), [(1, 0.6), (1, 1.8), (0.5, 1), (3, 1), (1.4, 1.2)])
def test_length_and_pitch_are_as_asked(small_voice, longer, higher):
    samples, f0, marks = marked(small_voice, 16000)
    whole, (low, high) = np.array([0, len(samples)]), small_voice.database.f0_limits
    changed = psola(samples, marks, whole, longer * whole, higher)
    after = track_f0(changed, 16000, (low * min(higher, 1), high * max(higher, 1)))
    assert len(changed) == round(longer * len(samples))
    assert np.median(after[after > 0]) / np.median(f0[f0 > 0]) == pytest.approx(higher, rel=0.04)


@pytest.mark.parametrize("length", [1, 79, 80, 500])
@pytest.mark.parametrize("hertz", [0.0, 150.0])
def test_scraps_and_silence(length, hertz):
    for samples in [np.zeros(length), np.random.default_rng(0).normal(size=length)]:
        marks = pitch_marks(samples, 16000, np.full(length // 80, hertz))
        changed = psola(samples, marks, np.array([0, length]), np.array([0, 2 * length]), 1.5)
        assert len(changed) == 2 * length and np.isfinite(changed).all()
