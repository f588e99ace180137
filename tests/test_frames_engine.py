"""Resynthesis and speech from 5 ms segments, as users call them."""

from dataclasses import replace

import matplotlib
import numpy as np
import pytest
import soundfile

import unitcat
from unitcat.cli.main import main
from unitcat.dsp.audio import read_audio, resample
from unitcat.dsp.pitch import track_f0
from unitcat.evaluate.metrics import mfcc_distance
from unitcat.evaluate.runner import reproduce

matplotlib.use("agg")


@pytest.fixture(scope="module")
def unseen(starter_voice):
    """A second of speech that the small voice was not built from."""
    return starter_voice.database.recording(60).samples[:20000]


def rms(samples):
    return np.sqrt(np.mean(np.square(samples, dtype=float)))


@pytest.mark.parametrize("preset", ["paper", "best"])
def test_a_copy_keeps_length_level_pitch_and_sound(small_voice, unseen, preset):
    quiet = 0.1 * unseen[:-33]
    copy = small_voice.resynth(quiet, 16000, preset=preset).samples
    assert len(copy) == len(quiet) and rms(copy) == pytest.approx(rms(quiet), rel=1e-3)
    a, b = track_f0(quiet, 16000), track_f0(copy, 16000)
    assert np.median(np.abs(np.log(a[a * b > 0] / b[a * b > 0]))) < 0.03
    assert mfcc_distance(quiet, copy, 16000) < 0.6 * mfcc_distance(quiet, copy[::-1], 16000)


def test_a_recording_of_the_voice_is_rebuilt_from_itself(small_voice):
    own = small_voice.database.recording(5)
    units = small_voice.resynth(own.samples, own.rate).units
    assert np.mean((units.recording == own.id) & np.isclose(units.source_start, units.start)) > 0.8


@pytest.mark.parametrize("rate", [8000, 11025, 44100])
def test_any_rate(small_voice, unseen, rate):
    copy = small_voice.resynth(resample(unseen, 16000, rate), rate)
    assert copy.rate == 16000 and abs(len(copy.samples) - len(unseen)) <= 1
    assert mfcc_distance(unseen, copy.samples, 16000) < 0.7 * mfcc_distance(unseen, copy.samples[::-1], 16000)


def test_a_deep_voice_is_moved_into_range(small_voice, unseen):
    deep, own = resample(unseen, 10000, 16000), small_voice.database.f0
    moved, left = (small_voice.resynth(deep, 16000, adapt=adapt) for adapt in (None, False))
    f0 = track_f0(moved.samples, 16000)
    assert np.median(f0[f0 > 0]) == pytest.approx(np.median(own[own > 0]), rel=0.08)
    assert moved.units.costs["segment"].mean() < left.units.costs["segment"].mean()


@pytest.mark.parametrize("options", [{}, {"adapt": True}, {"preset": "paper"}])
@pytest.mark.parametrize("length", [0, 1, 81, 900])
def test_silence_and_scraps(small_voice, unseen, length, options):
    silence = small_voice.resynth(np.zeros(length), 16000, **options)
    assert len(silence.samples) == length and not silence.samples.any() and "Speech" in repr(silence)
    scrap = small_voice.resynth(unseen[8000 : 8000 + length], 16000, **options).samples
    assert len(scrap) == length and np.isfinite(scrap).all()


def test_integers_channels_and_full_scale(small_voice, unseen):
    stereo = np.column_stack([unseen, unseen]) * 32768
    assert rms(small_voice.resynth(stereo.astype(np.int16), 16000).samples) == pytest.approx(
        rms(unseen), rel=1e-3
    )
    assert np.abs(small_voice.resynth(np.sign(unseen), 16000).samples).max() == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([np.zeros(9)], {}, "needs its rate"),
        ([np.zeros(9), 0], {}, "needs its rate"),
        ([np.full(9, np.nan), 16000], {}, "not numbers"),
        ([np.zeros((2, 900)), 16000], {}, "shape"),
        ([[[1], [1, 2]], 16000], {}, "shape"),
        (["missing.wav"], {}, "cannot read"),
        (["missing.wav", 16000], {}, "its own rate"),
        ([np.zeros(9), 16000], {"candidates": 2.5}, "whole number"),
        ([np.zeros(9), 16000], {"candidates": 2000}, "at most 2000"),
        ([np.zeros(9), 16000], {"threshold": float("nan")}, "threshold must"),
        ([np.zeros(9), 16000], {"weights": [0, 0, 0, 0]}, "weights must"),
        ([np.zeros(9), 16000], {"search": "indexed"}, "did you mean index"),
        ([np.zeros(9), 16000], {"adapt": "no"}, "true or false"),
        ([np.zeros(9), 16000], {"pooled": 1}, "true or false"),
        ([np.zeros(9), 16000], {"parts": 1}, "option of resynthesis"),
        ([np.zeros(9), 16000], {"beam": 0}, "whole number"),
        ([np.zeros(9), 16000], {"correction": -1}, "from 0 to 1"),
    ],
)
def test_bad_input_is_explained(small_voice, arguments, options, message):
    with pytest.raises(unitcat.UnitcatError, match=message):
        small_voice.resynth(*arguments, **options)


def test_a_copy_can_be_plotted(small_voice, unseen):
    assert len(small_voice.resynth(unseen[4000:8000], 16000).plot().axes) >= 3


def test_text_comes_nearer_its_own_recording_than_another(small_voice, starter_voice):
    said, other = starter_voice.database.recording(60), starter_voice.database.recording(61)
    speech = small_voice.say(said.utterance, engine="frames")
    assert speech.seconds == pytest.approx(speech.utterance.ends[-1])
    near, far = (mfcc_distance(speech.samples, r.samples, 16000) for r in (said, other))
    assert near < 0.75 * far


@pytest.mark.parametrize(("preset", "rate"), [("paper", 8000), ("best", 48000)])
def test_other_voices(small_corpus, unseen, preset, rate):
    voice = unitcat.build(
        replace(small_corpus, takes=small_corpus.takes[:8]), preset=preset, sample_rate=rate
    )
    copy = voice.resynth(unseen, 16000)
    assert copy.rate == rate and copy.seconds == pytest.approx(len(unseen) / 16000)
    assert copy.units.costs["segment"].any() == (preset == "best")  # the paper's path has no target cost
    assert rms(voice.say("It is.", engine="frames").samples) > 0.01


def test_a_saved_voice_needs_no_training(small_voice, unseen, tmp_path, monkeypatch):
    small_voice.save(tmp_path / "voice", engine="frames")
    expected = small_voice.say("Two words. And more.", engine="frames").samples
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path / "cache"))
    np.testing.assert_array_equal(
        unitcat.load(tmp_path / "voice").say("Two words. And more.").samples, expected
    )
    soundfile.write(tmp_path / "in.flac", unseen, 16000)
    main(
        ["resynth", str(tmp_path / "in.flac"), "--voice", str(tmp_path / "voice"), "--out-dir", str(tmp_path)]
    )
    assert len(read_audio(tmp_path / "in.wav")[0]) == len(unseen)
    assert not list((tmp_path / "cache").rglob("*.npy"))


def test_the_quick_experiment(fifty_takes, tmp_path):
    results = reproduce("hirai2004", tmp_path, corpora=[fifty_takes, fifty_takes], quick=True)
    systems = results["systems"]
    assert systems["paper"]["distortion"] < systems["threshold"]["distortion"]
    assert systems["best"]["splices_a_second"] < systems["paper"]["splices_a_second"]
    assert len(list(tmp_path.glob("fig*.png"))) == 6 and "0.208" in (tmp_path / "tables.md").read_text(
        "utf-8"
    )
