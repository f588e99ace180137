"""`say` plays, at any volume and sample rate. ALSA's file plug-in stands in for a loudspeaker."""

import ctypes.util
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.signal

from unitcat.dsp.audio import to_pcm
from unitcat.errors import UnitcatError

TEXT = "Good morning. Is it raining?"
LOUDSPEAKER = """pcm.!default {{ type file; file "{}"; format raw; slave.pcm {{ type null }} }}"""
NO_CARD = "pcm.!default { type hw; card 31 }"
on_linux = pytest.mark.skipif(
    sys.platform != "linux" or Path("/dev/snd").exists(),
    reason="needs ALSA, and no real sound card to disturb",
)


def say(tmp_path, *arguments, portaudio=True, device=True, terminal=False):
    """Run the command. What it plays goes to the file `heard`."""
    (tmp_path / "alsa.conf").write_text(LOUDSPEAKER.format(tmp_path / "heard") if device else NO_CARD)
    if portaudio and not ctypes.util.find_library("portaudio"):
        pytest.skip("needs PortAudio")
    code = "" if portaudio else "import ctypes.util; ctypes.util.find_library = lambda name: None; "
    code += "from unitcat.cli.main import main; raise SystemExit(main())"
    settings = {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
    screen, keyboard = os.openpty()
    try:
        return subprocess.run(
            [sys.executable, "-c", code, "say", TEXT, *arguments],
            stdout=keyboard if terminal else subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | settings,
            text=True,
            timeout=300,
        )
    finally:
        os.close(screen)
        os.close(keyboard)


@on_linux
@pytest.mark.parametrize("terminal", [True, False])
def test_every_sample_reaches_the_device(starter_voice, tmp_path, terminal):
    arguments = [] if terminal else ["--play", "-o", str(tmp_path / "a.wav")]
    done = say(tmp_path, *arguments, terminal=terminal)
    assert (done.returncode, done.stderr) == (0, "")
    pcm = to_pcm(starter_voice.say(TEXT).samples).tobytes()
    assert pcm in (tmp_path / "heard").read_bytes()
    assert terminal or (tmp_path / "a.wav").read_bytes()[44:] == pcm


@on_linux
@pytest.mark.parametrize(("portaudio", "why"), [(True, "no sound device"), (False, "install libportaudio2")])
def test_without_a_device_it_says_so_in_one_line(tmp_path, portaudio, why):
    done = say(tmp_path, portaudio=portaudio, device=False, terminal=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2 and why in line and "-o OUT.wav" in line


@on_linux
def test_off_a_terminal_nothing_plays_unasked(tmp_path):
    done = say(tmp_path, portaudio=False)
    assert done.returncode == 2 and "say where to write" in done.stderr


@pytest.mark.parametrize("rate", [8000, 22050, 48000])
def test_another_sample_rate_is_the_same_speech(starter_voice, rate):
    own, other = starter_voice.say(TEXT), starter_voice.say(TEXT, sample_rate=rate)
    assert other.rate == rate and other.utterance.ends[-1] == pytest.approx(other.seconds, abs=1e-9)
    np.testing.assert_allclose(other.utterance.ends, own.utterance.ends, atol=1e-4)
    expected = scipy.signal.resample_poly(own.samples, rate, own.rate)[:rate]
    assert np.std(other.samples[:rate] - expected) < 0.05 * np.std(expected)
    assert other.plot().axes


def test_volume_scales_and_never_clips(starter_voice):
    text = '<speak>Good <prosody rate="slow" volume="soft">morning</prosody>.</speak>'
    own = starter_voice.say(text).samples
    np.testing.assert_allclose(starter_voice.say(text, volume=0.5).samples, own / 2, atol=1e-7)
    loud = starter_voice.say(text, volume=10).samples
    assert 0.9 < np.abs(loud).max() < 1 and np.std(loud) > 2 * np.std(own)


@pytest.mark.parametrize(
    "option", [{"volume": -1}, {"volume": float("nan")}, {"sample_rate": 0}, {"sample_rate": 16000.5}]
)
def test_a_bad_volume_or_rate_is_named(starter_voice, option):
    with pytest.raises(UnitcatError, match=next(iter(option))):
        starter_voice.stream(TEXT, **option)
