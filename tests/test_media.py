"""M4A, AAC and WebM are read wherever sound is, and so are the folders of other recording studios."""

import hashlib

import av
import numpy as np
import pytest

from unitcat.alignment.prepare import prepare
from unitcat.corpus.layout import read_corpus
from unitcat.dsp._decoding import measure_sound
from unitcat.dsp.audio import read_audio, resample, write_audio
from unitcat.errors import UnitcatError

KINDS = {"m4a": ("ipod", "aac"), "aac": ("adts", "aac"), "webm": ("webm", "libopus")}


def encode(path, samples, kind=None, **options):
    """Write 16 kHz `samples` at 48 kHz in stereo, with the right channel silent."""
    container, codec = KINDS[kind or path.suffix[1:]]
    path.parent.mkdir(parents=True, exist_ok=True)
    left = resample(samples, 16000, 48000)
    frame = av.AudioFrame.from_ndarray(np.stack([left, 0 * left]), "fltp", "stereo")
    frame.sample_rate, frame.pts = 48000, 0
    with av.open(str(path), "w", container, options=options) as out:
        stream = out.add_stream(codec, 48000)
        out.mux(stream.encode(frame) + stream.encode(None))
    return path


@pytest.fixture(scope="module")
def sentence(small_corpus):
    return read_audio(small_corpus.takes[0].audio, 16000)[0]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["memo.{}", "-called: a.wav"])
def test_the_samples_come_back_whatever_the_file_is_called(tmp_path, sentence, kind, name):
    long = np.tile(sentence, 1 + 12 * 16000 // len(sentence))
    path = encode(tmp_path / name.format(kind), long, kind)
    samples, rate = read_audio(path, 16000)
    lag = np.correlate(samples[:17000], long[:16000]).argmax()
    assert lag == 0 or (kind == "aac" and lag < 400)  # a bare stream cannot say how late its encoder started
    heard = samples[lag : lag + len(long)]
    assert np.std(heard - long / 2) < 0.15 * np.std(long / 2) and samples.dtype == np.float32
    assert measure_sound(path) == (48000, pytest.approx(len(long) / 16000, abs=0.06))


def test_a_browsers_recording_states_no_length(tmp_path, sentence):
    path = encode(tmp_path / "a.webm", sentence, live="1")
    assert measure_sound(path)[1] == pytest.approx(len(sentence) / 16000, abs=0.03)


@pytest.mark.parametrize(("kind", "options"), [("m4a", {}), ("m4a", {"movflags": "faststart"}), ("webm", {})])
@pytest.mark.parametrize("share", [0.002, 0.6])
def test_a_file_that_was_cut_short_is_refused(tmp_path, sentence, kind, options, share):
    path = encode(tmp_path / f"a.{kind}", sentence, **options)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(UnitcatError, match="damaged"):
        read_audio(path)


def pipers(folder, takes):
    """Each group of prompts counts from 0, and the browser's WebM is kept as it came."""
    for number, take in enumerate(takes):
        path = folder / "en-US" / ("General", "Chat")[number % 2] / f"{number // 2}.webm"
        encode(path, read_audio(take.audio, 16000)[0], live="1")
        path.with_suffix(".txt").write_text(take.text)


def mimics(folder, takes):
    """A take is named by the hash of its text. The third column is the text's length."""
    user, lines = "3f2b8c1e-77aa-4c0d-9e55-0123456789ab", []
    for take in takes:
        name = f"{hashlib.md5(take.text.encode()).hexdigest()}.wav"
        write_audio(folder / "audio_files" / user / name, *read_audio(take.audio))
        lines.append(f"{name}|{take.text}|{len(take.text)}\n")
    (folder / "audio_files" / user / f"{user}-metadata.txt").write_text("".join(lines + lines[:1]))


@pytest.mark.parametrize("studio", [pipers, mimics])
def test_a_recording_studios_folder_is_read_as_it_is(tmp_path, small_corpus, studio):
    takes = small_corpus.takes[:6]
    studio(tmp_path, takes)
    corpus = read_corpus(tmp_path)
    assert sorted(take.text for take in corpus.takes) == sorted(take.text for take in takes)
    assert len(prepare(corpus)[0]) == 6


def test_a_phones_memo_is_rebuilt(tmp_path, small_voice, sentence):
    rebuilt = small_voice.resynth(encode(tmp_path / "memo.m4a", sentence))
    assert rebuilt.seconds == pytest.approx(len(sentence) / 16000, abs=0.05)
