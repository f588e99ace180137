"""How often the recorder warns, on real takes as they are and on the same takes spoiled.

    python benchmarks/recording.py CORPUS [--language CODE] [--no-sphinx]

Writes results/recording.json.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from common import record
from speakers import training_part

from unitcat.apps._studio import Studio
from unitcat.dsp.audio import read_audio
from unitcat.files import digest
from unitcat.language._lexicon import lexicon_for

COUNT, RATE = 40, 16000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", metavar="CORPUS")
    parser.add_argument("--language", default="en", metavar="CODE")
    parser.add_argument("--no-sphinx", action="store_true", help="as on a Python that has no PocketSphinx")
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
        Path(scratch, "script.csv").write_text("".join(f"t_{n}|{t}\n" for n, t in enumerate(texts)), "utf-8")
        lexicon = lexicon_for(arguments.language, None)
        studio = Studio(Path(scratch, "takes"), Path(scratch, "script.csv"), lexicon)
        for name, kind, text, samples in sorted(cases, key=lambda case: case[1] is not None):
            number = texts.index(" ".join(text.split()))
            data = samples.astype("<f4").tobytes()
            faults = studio.save(number, digest(studio.prompts[number][1]), str(RATE), data)["faults"]
            warned[name] += kind in faults if kind else bool(faults)
            alarms.update([] if kind else list(faults))
    name = (
        f"{Path(arguments.corpus).name} {arguments.language}" + " without PocketSphinx" * arguments.no_sphinx
    )
    record("recording", {name: {"takes": COUNT, "warned": dict(warned), "as it is": dict(alarms)}})


if __name__ == "__main__":
    main()
