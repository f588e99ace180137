"""A sound file is read to its end, as FFmpeg's own program reads it, or is refused by name."""

import functools
import io
import os
import shutil
import struct
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from unitcat.dsp._decoding import AUDIO_SUFFIXES, SoundError, array_sound, file_sound, measure_sound
from unitcat.dsp.audio import read_audio, wav_bytes

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs the ffmpeg program")

# Noise after a quiet start, so that the first frames of a variable bit rate say nothing of the rest.
RATE, SECONDS = 16000, 3
SOUND = np.random.default_rng(0).normal(0, 0.1, SECONDS * RATE) * np.linspace(0, 1, SECONDS * RATE) ** 2
WAV = wav_bytes(SOUND, RATE)
FORMS = {
    "wav": "",
    "flac": "",
    "aiff": "",
    "au": "",
    "ogg": "-c:a libvorbis",
    "opus": "-c:a libopus",
    "mp3": "-q:a 4",
    "m4a": "-movflags faststart",
    "aac": "",
    "webm": "-c:a libopus",
}
ID3V1 = b"TAG" + b"A title".ljust(125, b"\0")
COVER = np.random.default_rng(1).bytes(128 * 128)
ID3V2 = b"ID3\4\0\0\0\1\0\0" + COVER


def ffmpeg(*arguments, data=None):
    command = ["ffmpeg", "-v", "error", *map(str, arguments)]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """`made(suffix, options)`: the bytes that FFmpeg makes of `SOUND`, in a file or through a pipe."""

    @functools.cache
    def make(suffix, options="", piped=False):
        arguments = ["-i", "-", *options.split(), *FORMS.get(suffix, "").split()]
        if piped:
            return ffmpeg(*arguments, "-f", {"aac": "adts"}.get(suffix, suffix), "-", data=WAV)
        ffmpeg(*arguments, path := tmp_path_factory.mktemp("made") / f"a.{suffix}", data=WAV)
        return path.read_bytes()

    return make


@pytest.fixture
def saved(tmp_path):
    def save(data, name="take.wav"):  # the name says nothing of the kind
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


def seconds(path):
    """The length, on which a whole read, a read in blocks and the query must agree."""
    samples, rate = read_audio(path)
    sound = file_sound(path)
    assert sound.rate == rate and np.array_equal(np.concatenate(list(sound.pieces())), samples)
    assert measure_sound(path) == (rate, pytest.approx(len(samples) / rate, abs=1e-3))
    return len(samples) / rate


def ffmpeg_seconds(path):
    return len(ffmpeg("-i", path, "-ac", 1, "-ar", RATE, "-f", "s16le", "-")) / 2 / RATE


def refused(path, why):
    for read in (read_audio, measure_sound, lambda path: list(file_sound(path).pieces())):
        with pytest.raises(SoundError, match=why) as caught:
            read(path)
        assert str(path) in str(caught.value) and str(path) not in caught.value.reason


def sphere():
    soundfile.write(out := io.BytesIO(), SOUND, RATE, format="NIST")
    return out.getvalue()


def test_every_suffix_is_tried_here():
    assert {suffix[1:] for suffix in AUDIO_SUFFIXES} == {*FORMS, "sph", "aif", "m4b"}


@pytest.mark.parametrize(
    ("suffix", "options", "piped"),
    [(suffix, "", False) for suffix in FORMS]
    + [(suffix, "", True) for suffix in FORMS if suffix not in ("m4a", "aiff")]
    + [
        ("mp3", "-ar 8000", False),
        ("m4a", "-c:a alac -ac 6", False),
        ("mp4", "-movflags frag_keyframe+empty_moov", True),
        ("oga", "-c:a flac", False),
        ("wav", "-c:a libmp3lame", False),
        ("wav", "-rf64 always", False),
        ("mkv", "-f lavfi -i color=s=16x16:r=1:d=6 -c:v ffv1 -c:a flac", False),
    ],
)
def test_the_length_is_ffmpegs(made, saved, suffix, options, piped):
    path = saved(made(suffix, options, piped))
    assert seconds(path) == pytest.approx(ffmpeg_seconds(saved(path.read_bytes(), f"a.{suffix}")), abs=0.02)
    assert seconds(path) > SECONDS - 0.01


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "opus", "mp3"])
def test_the_samples_of_a_well_formed_file_are_libsndfiles(made, saved, suffix):
    path = saved(made(suffix, "-af pan=stereo|c0=c0|c1=0.3*c0"))
    assert np.array_equal(read_audio(path)[0], soundfile.SoundFile(path).read(dtype="float32").mean(axis=1))


@pytest.mark.parametrize("suffix", FORMS)
@pytest.mark.parametrize("second", ["", "-ar 24000 -ac 2"])
def test_joined_files_are_read_to_the_end(made, saved, suffix, second):
    first, second = made(suffix), made(suffix, second)
    expected = 2 * seconds(saved(first)) + seconds(saved(second))
    assert seconds(saved(first + second + first)) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    "pair", ["wav mp3", "wav flac", "mp3 wav", "flac ogg", "ogg mp3", "m4a mp3", "aac m4a"]
)
def test_joined_files_may_be_of_different_kinds(made, saved, pair):
    parts = [made(suffix) for suffix in pair.split()]
    assert seconds(saved(b"".join(parts))) == pytest.approx(sum(seconds(saved(p)) for p in parts), abs=0.01)


def test_an_mp3_that_was_cut_from_a_stream_is_read(made, saved):
    data = made("mp3", "-id3v2_version 0 -write_xing 0")
    assert seconds(saved(data[77:], "radio.mp3")) == pytest.approx(SECONDS, abs=0.2)
    refused(saved(b"Some words. " * 999, "a.mp3"), "not audio")


def test_another_header_that_states_too_little_is_refused(made, saved):
    refused(saved(made("wav", "-rf64 always", piped=True)), "damaged")
    soundfile.write(out := io.BytesIO(), SOUND[:RATE], RATE, format="AIFF")
    refused(saved(out.getvalue() + WAV[44 + 2 * RATE :]), "damaged")


@pytest.mark.parametrize("between", [b"", ID3V1, ID3V2, ID3V1 + ID3V2 + bytes(300)], ids=len)
@pytest.mark.parametrize("xing", [0, 1])
def test_joined_mp3s_may_have_any_tags_and_rates(made, saved, between, xing):
    parts = [made("mp3", f"-id3v2_version 0 -write_xing {xing} {more}") for more in ("", "-ar 44100 -ac 2")]
    expected = sum(seconds(saved(part)) for part in parts)
    path = saved(between + parts[0] + between + parts[1] + between)
    assert seconds(path) == pytest.approx(expected, abs=0.001 if xing else 0.08)  # a frame at the seam


def test_aiff_from_a_pipe_is_read_though_ffmpeg_cannot(made, saved):
    assert seconds(saved(made("aiff", piped=True))) == SECONDS


def test_an_mp3_that_holds_more_than_its_xing_frame_states_is_read_to_the_end(made, saved):
    path = saved(made("mp3") + made("mp3", "-id3v2_version 0 -write_xing 0"))
    assert seconds(path) == pytest.approx(2 * SECONDS, abs=0.2)


@pytest.mark.parametrize("suffix", ["ogg", "opus"])
def test_an_ogg_file_whose_clock_jumps_lasts_as_long_as_its_sound(made, saved, suffix):
    path = saved(made(suffix, "-af asetpts=PTS+gte(T\\,2)/TB"))
    assert seconds(path) == pytest.approx(SECONDS, abs=0.1)


def test_lyrics_after_an_mp3_are_no_damage(made, saved):
    assert seconds(saved(made("mp3") + b"LYRICSBEGINLYR00005Hello000024LYRICS200" + ID3V1)) == SECONDS


@pytest.mark.parametrize("size", [0, 2, 30000, 0x7FFFF000, 2**31, 2**32 - 1])
@pytest.mark.parametrize("whole", [0, 8, 30036, 2**32 - 1])
def test_a_wav_header_that_was_never_finished_is_not_believed(saved, size, whole):
    path = saved(b"RIFF" + struct.pack("<I", whole) + WAV[8:40] + struct.pack("<I", size) + WAV[44:])
    assert seconds(path) == SECONDS
    np.testing.assert_allclose(read_audio(path)[0], SOUND, atol=1 / 32768)


@pytest.mark.parametrize("after", [b"LIST\x10\0\0\0INFOINAM\4\0\0\0abc\0", ID3V1, ID3V2, b"\0"], ids=len)
def test_what_follows_the_samples_of_a_finished_wav_is_not_sound(saved, after):
    assert seconds(saved(WAV + after)) == SECONDS


@pytest.mark.parametrize("suffix", [*(suffix for suffix in FORMS if suffix != "aac"), "sph", "rf64", "mkv"])
@pytest.mark.parametrize("share", [0.002, 0.6, 0.85])
def test_a_file_that_was_cut_short_is_refused(made, saved, suffix, share):
    other = {
        "rf64": ("wav", "-rf64 always"),
        "mkv": ("mkv", "-f lavfi -i color=s=16x16:r=1:d=6 -c:v ffv1 -c:a flac"),
    }
    data = sphere() if suffix == "sph" else made(*other.get(suffix, [suffix]))
    assert seconds(saved(data)) == pytest.approx(SECONDS, abs=0.1)
    refused(saved(data[: int(share * len(data))]), "damaged")


@pytest.mark.parametrize("suffix", ["flac", "ogg", "opus", "mp3", "m4a", "aac", "webm"])
def test_a_hole_in_the_middle_is_refused(made, saved, suffix):
    data = bytearray(made(suffix))
    data[len(data) // 2 : len(data) * 3 // 4] = bytes(len(data) * 3 // 4 - len(data) // 2)
    with pytest.raises(SoundError, match="damaged"):
        read_audio(saved(data))


@pytest.mark.parametrize("suffix", ["m4a", "webm", "ogg"])
def test_two_sound_tracks_are_refused(made, saved, suffix):
    refused(saved(made(suffix, "-map 0 -map 0")), "2 sound tracks")


@pytest.mark.parametrize("suffix", ["wav", "mp3", "m4a"])
@pytest.mark.parametrize("gain", [1, 0.6])
def test_an_inverted_channel_does_not_cancel_the_other(made, saved, suffix, gain):
    samples, _ = read_audio(saved(made(suffix, f"-af pan=stereo|c0=c0|c1=-{gain}*c0")))
    assert samples[: len(SOUND)] @ SOUND / (SOUND @ SOUND) == pytest.approx((1 + gain) / 2, rel=0.2)
    (piece,) = array_sound(np.outer(SOUND, [1, -gain]), RATE).pieces()
    np.testing.assert_allclose(piece, SOUND * (1 + gain) / 2, atol=1e-6)


@pytest.mark.parametrize("suffix", ["m4a", "webm"])
def test_a_title_need_not_be_utf8(made, saved, suffix):
    data = made(suffix, "-metadata title=cafe_").replace(b"cafe_", b"caf\xe9_")
    assert seconds(saved(data)) == pytest.approx(SECONDS, abs=0.1)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere some of these names are not allowed")
@pytest.mark.parametrize("suffix", ["wav", "mp3"])
@pytest.mark.parametrize("name", ["a.raw", "concat:a", os.fsdecode(b"caf\xe9"), "-"])
def test_any_name_will_do(made, saved, monkeypatch, suffix, name):
    monkeypatch.chdir(saved(made(suffix), name).parent)
    assert seconds(name) == SECONDS


def test_what_is_not_sound_is_refused(saved, tmp_path):
    refused(saved(b""), "is empty")
    refused(saved(b"Some words. " * 999, "a.au"), "not audio")
    refused(saved(ID3V2), "not audio")
    refused(saved(b"ffconcat version 1.0\nfile take.wav\n", "list.m4a"), "not audio")
    refused(tmp_path / "missing.wav", "No such file")


@pytest.mark.parametrize(("suffix", "call"), [("m4a", "av.open"), ("wav", "soundfile.SoundFile.__init__")])
def test_a_fault_of_ours_is_not_called_damage(made, saved, monkeypatch, suffix, call):
    monkeypatch.setattr(call, lambda: None)
    with pytest.raises(TypeError):
        read_audio(saved(made(suffix)))
