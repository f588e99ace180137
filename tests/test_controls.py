from dataclasses import replace

import numpy as np
import pytest

from unitcat.dsp.pitch import track_f0
from unitcat.voice.prosody import reshape


@pytest.fixture(scope="module")
def plain(small_voice):
    return small_voice.say("We were away a year, and all was well.")


def asking(speech, number, **wishes):
    words = list(speech.utterance.words)
    words[number] = replace(words[number], **wishes)
    return replace(speech, utterance=replace(speech.utterance, words=tuple(words)))


def phones(speech):
    return np.split(speech.samples, np.rint(np.array(speech.utterance.ends[:-1]) * speech.rate).astype(int))


def word(speech, number):
    return np.concatenate([phones(speech)[i] for i in speech.utterance.word_spans[number]])


def median_f0(samples, rate):
    f0 = track_f0(samples, rate, (65, 500))
    return np.median(f0[f0 > 0])


@pytest.mark.parametrize(("rate", "pitch"), [(0.8, 1), (1.3, 1), (1, 0.85), (1, 1.2), (0.25, 2)])
def test_rate_and_pitch(plain, rate, pitch):
    shaped = reshape(plain, rate=rate, pitch=pitch)
    assert shaped.samples.dtype == np.float32
    heights = [median_f0(speech.samples, speech.rate) for speech in (shaped, plain)]
    assert heights[0] / heights[1] == pytest.approx(pitch, rel=0.04)
    assert shaped.seconds == shaped.utterance.ends[-1] == pytest.approx(plain.seconds / rate, abs=1e-4)
    np.testing.assert_allclose(shaped.utterance.ends, np.array(plain.utterance.ends) / rate, atol=1e-4)
    np.testing.assert_allclose(shaped.units.start, plain.units.start / rate, atol=1e-4)


def test_the_extremes_stay_in_range(plain):
    loud = replace(plain, samples=plain.samples / np.abs(plain.samples).max())
    for factor in (0.5, 2.0):
        shaped = reshape(asking(loud, 2, rate=factor**2, pitch=factor), rate=factor**2, pitch=factor)
        assert 0.1 < np.abs(shaped.samples).max() < 1


def test_a_word_multiplies_in_its_own_factors(plain):
    shaped = reshape(asking(plain, 2, rate=0.5, pitch=1.25), rate=1.25, pitch=1.1)
    assert len(word(shaped, 2)) == pytest.approx(len(word(plain, 2)) / 0.625, abs=2)
    assert len(word(shaped, 4)) == pytest.approx(len(word(plain, 4)) / 1.25, abs=2)
    ratio = median_f0(word(shaped, 2), plain.rate) / median_f0(word(plain, 2), plain.rate)
    assert ratio == pytest.approx(1.375, rel=0.05)


@pytest.mark.parametrize("volume", [0.0, 0.5, 1.2])
def test_volume_and_breaks_leave_other_words_untouched(plain, volume, monkeypatch):
    monkeypatch.delattr("unitcat.dsp.psola.psola")
    shaped = reshape(asking(asking(plain, 2, volume=volume), 4, silence=0.7))
    for number in (0, 1, 3, 4, 5, 8):
        assert np.array_equal(word(shaped, number), word(plain, number))
    np.testing.assert_allclose(word(shaped, 2)[80:-80], volume * word(plain, 2)[80:-80], atol=1e-6)


@pytest.mark.parametrize("seconds", [0.001, 0.05, 2.0])
def test_breaks_are_exact_at_any_rate(plain, seconds):
    asked = asking(asking(plain, 4, silence=seconds), 8, silence=seconds)
    delayed = replace(asked.utterance, delay=seconds)
    shaped = reshape(replace(asked, utterance=delayed), rate=1.3)
    pauses = [len(x) for x, phone in zip(phones(shaped), delayed.phones, strict=True) if phone == "pau"]
    assert pauses == [round(seconds * plain.rate)] * 3
    assert shaped.units.end[-1] == pytest.approx(shaped.seconds)


def test_loud_speech_is_louder_and_never_clips(small_voice):
    plain, loud = (
        small_voice.say(f'<speak><prosody volume="{level}">We were away.</prosody></speak>').samples
        for level in ("+0dB", "+12dB")
    )
    assert 4 * np.abs(plain).max() > 1 > np.abs(loud).max() and loud.std() > 1.5 * plain.std()


@pytest.mark.parametrize("engine", ["select", "frames", "clt"])
def test_a_break_between_sentences_is_the_whole_gap(small_voice, engine):
    speech = small_voice.say('<speak>Go. <break time="700ms"/> Stop. Wait.</speak>', engine=engine)
    pauses = [
        len(x) for x, phone in zip(phones(speech), speech.utterance.phones, strict=True) if phone == "pau"
    ]
    plain = small_voice.say("Go. Stop. Wait.", engine=engine)
    assert pauses[1] / speech.rate == pytest.approx(0.705, abs=0.001)
    np.testing.assert_array_equal(speech.samples[-speech.rate :], plain.samples[-speech.rate :])
