"""Recordings that are longer than a block, and the options that shape a copy."""

import numpy as np
import pytest
import soundfile
from scipy import signal

import unitcat
from unitcat.cli.main import main
from unitcat.dsp.audio import from_pcm, read_audio, resample, to_pcm, write_audio
from unitcat.evaluate.metrics import mfcc_distance
from unitcat.frames import _resynthesis
from unitcat.frames._resynthesis import estimate_channel, wide_range_f0
from unitcat.frames.crossfade import change_envelopes
from unitcat.frames.segments import frame_features


@pytest.fixture(scope="module")
def speech(starter_voice):
    """Twelve seconds that the small voice was not built from."""
    database = starter_voice.database
    return from_pcm(database.pcm[database.edges[2 * database.first_phones[60]] * 80 :][: 12 * 16000])


@pytest.fixture
def short_blocks(monkeypatch):
    """Blocks of half a second, so that a little speech has many seams."""
    monkeypatch.setattr(_resynthesis, "_BLOCK", 100)


def rms(samples):
    return np.sqrt(np.mean(np.square(samples, dtype=float)))


def cents(a, b):
    a, b = wide_range_f0(a, 16000), wide_range_f0(b, 16000)
    return np.median(1200 * np.abs(np.log2(a[a * b > 0] / b[a * b > 0])))


@pytest.mark.parametrize(
    "options", [{}, {"preset": "paper", "candidates": 20}, {"short_units": 0.2, "short_shifts": 0.3}]
)
def test_blocks_choose_and_sound_as_one_piece_does(small_voice, speech, options, request):
    whole = small_voice.resynth(speech[:64000], 16000, **options)
    request.getfixturevalue("short_blocks")
    blocks = list(small_voice.resynth_stream(speech[:64000], 16000, **options))
    joined = small_voice.resynth(speech[:64000], 16000, **options)
    assert len(blocks) == 6
    for column in ("half", "joined"):
        np.testing.assert_array_equal(getattr(joined.units, column), getattr(whole.units, column))
    np.testing.assert_allclose(joined.units.start, whole.units.start)
    np.testing.assert_allclose(joined.units.costs["join"], whole.units.costs["join"], atol=1e-3)
    for block, expected in zip(blocks, np.split(whole.samples, 8000 * np.arange(1, 6)), strict=True):
        after_the_fade = block.samples[160:]
        gain = rms(after_the_fade) / rms(expected[160:])
        np.testing.assert_allclose(after_the_fade, gain * expected[160:], atol=1e-4)


def test_the_gain_does_not_jump_between_blocks(small_voice, speech, request):
    whole = small_voice.resynth(speech[:64000], 16000, correction=0).samples
    request.getfixturevalue("short_blocks")
    gains = small_voice.resynth(speech[:64000], 16000, correction=0).samples / np.where(whole, whole, np.nan)
    assert np.nanmax(gains) - np.nanmin(gains) > 0.03 and np.nanmax(np.abs(np.diff(gains))) < 0.01


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("seconds", [1.4999, 1.5, 1.5001, 2.0051])
def test_every_sample_is_accounted_for(small_voice, speech, short_blocks, seconds, rate):
    recording = resample(speech[:40000], 16000, rate)[: round(seconds * rate)]
    copy = small_voice.resynth(recording, rate)
    assert len(copy.samples) == round(len(recording) * 16000 / rate)
    assert len(copy.units) == -(-len(copy.samples) // 80)
    assert copy.utterance.ends[-1] == pytest.approx(copy.seconds)
    assert rms(copy.samples) == pytest.approx(rms(recording), rel=0.01)


def test_silence_between_speech_stays_silent(small_voice, speech, short_blocks):
    copy = small_voice.resynth(np.r_[speech[:16000], np.zeros(32000), speech[:32000]], 16000).samples
    assert not copy[16160:48000].any() and rms(copy[48000:]) == pytest.approx(rms(speech[:32000]), rel=0.01)


def test_a_block_is_read_only_when_its_turn_comes(small_voice, speech):
    recording = np.resize(speech, 32 * 16000)
    blocks = small_voice.resynth_stream(recording, 16000)
    assert next(blocks).samples.any()
    recording[30 * 16000 :] = 0
    assert [block.samples[160:].any() for block in blocks] == [True, True, False]


@pytest.mark.parametrize("form", ["wav", "flac"])
def test_the_command_writes_what_the_call_returns(small_voice, speech, tmp_path, form):
    small_voice.save(tmp_path / "voice")
    soundfile.write(tmp_path / "in.wav", np.outer(resample(speech, 16000, 22050), [0.9, 0.5]), 22050)
    flags = ["--voice", str(tmp_path / "voice"), "--out-dir", str(tmp_path / "out"), "--format", form]
    main(["resynth", str(tmp_path / "in.wav"), *flags])
    expected = small_voice.resynth(tmp_path / "in.wav").samples
    np.testing.assert_allclose(read_audio(tmp_path / "out" / f"in.{form}")[0], expected, atol=1 / 32768)


def test_damage_at_the_end_is_found_before_anything_is_rebuilt(small_voice, speech, tmp_path):
    soundfile.write(tmp_path / "nan.wav", np.r_[speech, np.nan], 16000, subtype="FLOAT")
    with pytest.raises(unitcat.UnitcatError, match="not numbers"):
        small_voice.resynth_stream(tmp_path / "nan.wav")
    soundfile.write(tmp_path / "cut.flac", speech, 16000)
    (tmp_path / "cut.flac").write_bytes((tmp_path / "cut.flac").read_bytes()[:-900])
    with pytest.raises(unitcat.UnitcatError, match="damaged"):
        small_voice.resynth_stream(tmp_path / "cut.flac")
    with pytest.raises(unitcat.UnitcatError, match="did you mean keep_pitch"):
        small_voice.resynth_stream(speech, 16000, keeppitch=True)


def test_flac_must_be_as_long_as_it_says_if_it_says(speech, tmp_path):
    soundfile.write(path := tmp_path / "a.flac", speech, 16000)
    data = path.read_bytes()
    path.write_bytes(data[:22] + bytes(4) + data[26:])  # as an encoder leaves it when writing to a pipe
    np.testing.assert_array_equal(read_audio(path)[0], speech)
    path.write_bytes(data[:22] + (len(speech) + 4096).to_bytes(4) + data[26:])
    with pytest.raises(unitcat.UnitcatError, match="damaged"):
        read_audio(path)


def test_a_deep_voice_keeps_its_pitch_when_asked(small_voice, speech, short_blocks, tmp_path):
    deep = resample(speech[:32000], 10000, 16000)
    small_voice.save(tmp_path / "voice")
    write_audio(tmp_path / "deep.flac", deep, 16000)
    flags = ["--voice", str(tmp_path / "voice"), "--out-dir", str(tmp_path / "out"), "--keep-pitch"]
    main(["resynth", str(tmp_path / "deep.flac"), *flags])
    assert cents(deep, read_audio(tmp_path / "out" / "deep.wav")[0]) < 40
    assert cents(deep, small_voice.resynth(deep, 16000, preset="paper", keep_pitch=True).samples) < 40
    assert cents(deep, small_voice.resynth(deep, 16000).samples) > 500


def test_a_pitch_in_range_is_left_alone(small_voice, speech):
    kept, plain = (small_voice.resynth(speech[:24000], 16000, keep_pitch=keep) for keep in (True, False))
    np.testing.assert_array_equal(kept.samples, plain.samples)


@pytest.mark.parametrize("length", [0, 1, 81, 900])
def test_scraps_with_a_kept_pitch(small_voice, speech, length):
    copy = small_voice.resynth(speech[8000 : 8000 + length], 16000, adapt=True, keep_pitch=True).samples
    assert len(copy) == length and np.isfinite(copy).all()


def test_more_correction_comes_nearer_the_recording(small_voice, speech):
    def error(correction):
        copy = small_voice.resynth(speech[:32000], 16000, correction=correction).samples
        gaps = frame_features(copy, 16000) - frame_features(speech[:32000], 16000)
        return np.median(np.linalg.norm(gaps[:, 20:32], axis=1))

    assert error(1) < 0.8 * error(0.5) < 0.64 * error(0)


@pytest.mark.parametrize(
    ("rate", "analysis_rate"), [(8000, 8000), (11000, 8000), (16000, 8000), (48000, 16000)]
)
def test_the_filter_at_other_rates(rate, analysis_rate):
    def gain(hertz, change):
        tone = np.sin(2 * np.pi * hertz * np.arange(rate // 2) / rate).astype(np.float32)
        filtered = change_envelopes(tone, rate, np.tile(np.pad(change, (0, 11)), (100, 1)), analysis_rate)
        return rms(filtered[400:-400]) / rms(tone[400:-400])

    alpha, z = {8000: 0.31, 16000: 0.42}[analysis_rate], np.exp(-2j * np.pi * 700 / analysis_rate)
    assert gain(700, [0.2, 0.9]) == pytest.approx(
        np.exp(0.2 + 0.9 * ((z - alpha) / (1 - alpha * z)).real), rel=0.01
    )
    assert gain(700, [9, 0]) == pytest.approx(10, rel=1e-3)
    if rate > analysis_rate:
        assert gain(0.45 * rate, [0.2, 0.9]) == pytest.approx(np.exp(0.2), rel=0.01)


def test_a_beam_costs_a_little(small_voice, speech):
    one, some, every = (
        small_voice.resynth(speech[:16000], 16000, preset="paper", beam=beam).units.costs["join"].sum()
        for beam in (1, 60, None)
    )
    assert every <= some * 1.0001 and some < 1.5 * every < one


@pytest.mark.parametrize("rate", [8000, 44100])
def test_a_telephone_is_undone(small_voice, speech, rate):
    band = signal.butter(6, [300, 3400], "band", fs=8000, output="sos")
    heard = resample(signal.sosfilt(band, resample(speech[:64000], 16000, 8000)), 8000, rate)
    on, off = (small_voice.resynth(heard, rate, equalize=equalize).samples for equalize in (None, False))
    assert mfcc_distance(speech[:64000], on, 16000) < 0.7 * mfcc_distance(speech[:64000], off, 16000)


@pytest.mark.parametrize("length", [800, 64000])
def test_a_clean_recording_is_not_equalized(small_voice, speech, length):
    on, off = (
        small_voice.resynth(speech[8000:][:length], 16000, equalize=equalize) for equalize in (True, False)
    )
    np.testing.assert_array_equal(on.samples, off.samples)


def test_a_weak_top_is_told_from_one_that_is_gone(small_voice, speech):
    def band(samples):
        return estimate_channel(from_pcm(to_pcm(samples)), 16000, small_voice.database).rate

    narrow = resample(resample(speech, 16000, 8000), 8000, 16000)
    muffled = signal.sosfilt(signal.butter(2, 1500, fs=16000, output="sos"), speech)
    assert [band(x) for x in (speech, muffled, narrow, 0.1 * narrow)] == [16000, 16000, 8000, 8000]


def test_a_long_copy_can_be_saved_as_ogg(tmp_path):
    write_audio(tmp_path / "long.ogg", np.zeros(16000 * 600, np.float32), 16000)
    assert len(read_audio(tmp_path / "long.ogg")[0]) == 16000 * 600


@pytest.mark.parametrize(("option", "value"), [("keep_pitch", True), ("short_units", 0.2), ("candidate", 3)])
def test_text_refuses_the_options_of_recordings_and_misspelt_ones(small_voice, option, value):
    with pytest.raises(unitcat.UnitcatError, match=f"option of the frames engine.*{option}"):
        small_voice.say("No.", engine="frames", **{option: value})


def test_a_recording_refuses_the_option_of_text(small_voice, speech):
    with pytest.raises(unitcat.UnitcatError, match="option of resynthesis.*contrast"):
        small_voice.resynth(speech, 16000, contrast=1.5)
