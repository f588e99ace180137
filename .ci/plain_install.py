"""Use the installed wheel as someone would who has no extra. Run in an empty folder."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import soundfile

import unitcat
from unitcat import book

PACKAGE = Path(unitcat.__file__).parent
TEXT = "The wheel speaks."


def command(*arguments: str) -> None:
    print("unitcat", *arguments, flush=True)
    subprocess.run([Path(sys.executable).with_name("unitcat"), *arguments], check=True)


def check_sound(path: str) -> None:
    samples, rate = soundfile.read(path)
    assert 0.5 < len(samples) / rate < 3 and np.std(samples) > 0.01


def say(path: str, *options: str) -> None:
    command("say", TEXT, "-o", path, *options)
    check_sound(path)


assert PACKAGE.is_relative_to(sys.prefix), "this is the checkout, not the wheel"
assert not [name for name in ("numba", "librosa", "IPython", "nbdev") if find_spec(name)]
say("starter.wav")

Path("takes").mkdir()  # sound and text, with no labels
for line in (PACKAGE / "data/starter/etc/txt.done.data").read_text(encoding="utf-8").splitlines()[:30]:
    name, text = line.split()[1], line.split('"', 1)[1].rsplit('"', 1)[0]
    shutil.copy(PACKAGE / f"data/starter/wav/{name}.ogg", "takes")
    Path(f"takes/{name}.txt").write_text(text, encoding="utf-8")
for preset in ("paper", "best"):
    command("build", "takes", "--preset", preset, "-o", f"{preset}.voice")
    say(f"{preset}.wav", "--voice", f"{preset}.voice")
for engine in ("frames", "clt"):
    say(f"{engine}.wav", "--voice", "best.voice", "--engine", engine)
command("resynth", "starter.wav", "--voice", "best.voice", "--out-dir", "rebuilt")
check_sound("rebuilt/starter.wav")

unitcat.load("best.voice").say(TEXT).plot().savefig("speech.png")
assert book.results("alignment")
