"""What more recording brings, and why a small corpus makes errors.

    python benchmarks/minutes.py curve [CORPUS ...]     voices from the first 5, 10, 20 and 40 minutes
    python benchmarks/minutes.py causes [CORPUS ...]    ten minutes, but for one thing from all of it

Each voice speaks the last 80 sentences of sentences.data, without the help that small_voices.py measures.
Needs the judge extra. Writes results/minutes.json.
"""

import argparse
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from common import SENTENCES, record
from speakers import add_corpora, training_part, voice_of

from unitcat import Voice, build
from unitcat.corpus.layout import read_prompts
from unitcat.evaluate.scoring import score
from unitcat.target.context import ContextTarget
from unitcat.target.network import NetworkTarget
from unitcat.text.phones import PHONES

TEXTS = dict(list(read_prompts(SENTENCES).items())[-80:])
UNTAUGHT, CONTEXT = NetworkTarget(shortage=0), ContextTarget(shortage=0)


def measured(voice: Voice, target: Any = UNTAUGHT) -> dict[str, Any]:
    """The judge's scores with their intervals, and the share of the diphones that were never recorded."""
    recorded, wanted = set(pairwise(PHONES[phone] for phone in voice.database.context["phone"])), []
    targets = {target: voice.settings.targets["network"], CONTEXT: voice.settings.targets["context"]}
    with tempfile.TemporaryDirectory() as folder:
        for id, text in TEXTS.items():
            (speech := voice.say(text, targets=targets)).save(Path(folder, f"{id}.wav"))
            wanted += pairwise(speech.utterance.phones)
        summary = score(TEXTS, folder).summary()
    scores = {
        key: np.round([found["mean"], *found["interval"]], 2).tolist() for key, found in summary.items()
    }
    return scores | {"missing": round(100 * np.mean([pair not in recorded for pair in wanted]), 1)}


def causes(corpus: str) -> dict[str, Any]:
    small, whole = voice_of(corpus, 10), voice_of(corpus)

    def with_network(voice: Voice, of: Voice) -> dict[str, Any]:
        return measured(voice, UNTAUGHT.fit(voice.database, UNTAUGHT.fit(of.database).network))

    found = {
        "as built": measured(small),
        "targets of the whole": with_network(small, whole),
        "units of the whole": with_network(whole, small),
    }
    if (part := training_part(corpus, 10)).takes[0].label:  # whose labels came from a much larger corpus
        found["aligned from text"] = measured(build(part, ignore_labels=True))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=["curve", "causes"])
    add_corpora(parser)
    arguments = parser.parse_args()
    for corpus in arguments.corpora:
        name = Path(corpus).name
        if arguments.part == "causes":
            record("minutes", {f"causes {name}": causes(corpus)})
        else:
            voices = (voice_of(corpus, minutes) for minutes in (5, 10, 20, 40))
            rows = [{"minutes": round(v.report.seconds / 60, 1), **measured(v)} for v in voices]
            record("minutes", {f"curve {name}": rows})


if __name__ == "__main__":
    main()
