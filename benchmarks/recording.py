"""How often the recorder warns, on real takes as they are and on the same takes spoiled.

    python benchmarks/recording.py CORPUS [--language CODE] [--no-sphinx] [--first-ten]

Writes results/recording.json.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from common import record
from speakers import training_part

from unitcat.apps.recording import _fingerprint, _open, _save, _Session, _view
from unitcat.corpus.layout import Take
from unitcat.dsp.audio import read_audio

COUNT, RATE = 40, 16000


def opened(folder: Path, texts: Sequence[str], language: str) -> _Session:
    script = folder.with_suffix(".csv")
    script.write_text("".join(f"t_{n}|{text}\n" for n, text in enumerate(texts)), "utf-8")
    return _open(folder, script, language, None, None)


def save(session: _Session, number: int, samples: np.ndarray) -> dict[str, str]:
    fingerprint = _fingerprint(session.prompts[number])
    return _save(session, fingerprint, str(RATE), samples.astype("<f4").tobytes())["faults"]


def first_ten(takes: Sequence[Take], language: str, scratch: Path) -> dict[str, int]:
    """Ten new folders of ten takes, of which two are other sentences, with a restart before the last."""
    warned = Counter({"of 20 wrong": 0, "of 80 right": 0})
    for trial in range(10):
        own, wrong = [takes[(4 * trial + n) % COUNT] for n in range(20)], (trial, (trial + 3) % 10)
        for number in range(10):
            if number in (0, 9):
                session = opened(scratch / str(trial), [take.text for take in own[:10]], language)
            save(session, number, read_audio(own[number + 10 if number in wrong else number].audio, RATE)[0])
        for number in range(10):
            is_warned = "misread" in _view(session, number)["faults"]
            warned["of 20 wrong" if number in wrong else "of 80 right"] += is_warned
    return dict(warned)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", metavar="CORPUS")
    parser.add_argument("--language", default="en", metavar="CODE")
    parser.add_argument("--no-sphinx", action="store_true", help="as on a Python that has no PocketSphinx")
    parser.add_argument("--first-ten", action="store_true", help="also try misreadings in new folders")
    arguments = parser.parse_args()
    if arguments.no_sphinx:
        sys.modules["pocketsphinx"] = None  # type: ignore[assignment]
    takes, rng, cases = training_part(arguments.corpus).takes[-COUNT:], np.random.default_rng(0), []
    for number, take in enumerate(takes):
        x, words = read_audio(take.audio, RATE)[0], take.text.split()
        words[rng.integers(len(words) - 1)] = max(takes[number - 2].text.split()[:-1], key=len).strip(",")
        middle = len(x) // 2 + np.abs(x[len(x) // 2 :][: RATE // 4]).argmax()
        cases += [
            ("as it is", None, take.text, x),
            ("clipped by 6 dB", "clipping", take.text, (2 * x / np.abs(x).max()).clip(-1, 1)),
            ("hiss 20 dB down", "noise", take.text, x + rng.normal(0, 0.1 * x.std(), len(x))),
            ("stopped early", "end", take.text, x[:middle]),
            ("another sentence", "misread", take.text, read_audio(takes[number - 1].audio, RATE)[0]),
            ("begun twice", "misread", take.text, np.concatenate([x[:middle], x])),
            ("one wrong word", "misread", " ".join(words), x),
        ]
    warned, alarms = Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        texts = list(dict.fromkeys(" ".join(case[2].split()) for case in cases))
        session = opened(Path(scratch, "takes"), texts, arguments.language)
        for name, kind, text, samples in sorted(cases, key=lambda case: case[1] is not None):
            faults = save(session, texts.index(" ".join(text.split())), samples)
            warned[name] += kind in faults if kind else bool(faults)
            alarms.update([] if kind else list(faults))
        found = {"takes": COUNT, "warned": dict(warned), "as it is": dict(alarms)}
        if arguments.first_ten:
            found["first ten"] = first_ten(takes, arguments.language, Path(scratch))
    name = f"{Path(arguments.corpus).name} {arguments.language}"
    record("recording", {f"{name} without PocketSphinx" if arguments.no_sphinx else name: found})


if __name__ == "__main__":
    main()
