"""Measure how often a homograph gets the right phones, from text through the whole front end.

    python benchmarks/homographs.py WIKIPEDIA WORDNET

The folders are those of scripts/train_homographs.py. Its sentences are cross-validated in five folds.
The held-out sentences are read with the packaged weights. It takes about a CPU minute.
"""

import sys
import warnings
import zlib
from collections import Counter
from collections.abc import Sequence
from typing import Any
from unittest import mock

from common import HERE, record

from unitcat.errors import UnitcatWarning
from unitcat.text._homograph_classifier import Example, TrainingSet, read_examples
from unitcat.text._homographs import homograph_entry
from unitcat.text.frontend import utterances
from unitcat.text.lexicon import with_ending
from unitcat.text.syllables import from_syllables

FOLDS = 5
Outcome = tuple[str, bool, bool]  # the word, and whether its commonest reading and the front end are right


def is_spoken_right(example: Example) -> bool:
    entry = homograph_entry(example.word)
    sound = entry.sounds[entry.labels.index(example.label)]
    words = [word for utterance in utterances(example.text) for word in utterance.words]
    uses = [from_syllables(w.syllables) for w in words if w.text.removesuffix("'s") == example.word]
    return example.earlier < len(uses) and uses[example.earlier] in (sound, with_ending(sound, "s"))


def outcomes(tested: Sequence[Example], taught: Sequence[Example]) -> list[Outcome]:
    seen = Counter((example.word, example.label) for example in taught)
    found = []
    for example in tested:
        commonest = max(homograph_entry(example.word).labels, key=lambda label: seen[example.word, label])
        found.append((example.word, commonest == example.label, is_spoken_right(example)))
    return found


def summary(found: Sequence[Outcome]) -> dict[str, Any]:
    return {
        "examples": len(found),
        "commonest reading %": round(100 * sum(right for _, right, _ in found) / len(found), 2),
        "right %": round(100 * sum(right for _, _, right in found) / len(found), 2),
        "errors": dict(Counter(word for word, _, right in found if not right).most_common(20)),
    }


def main() -> None:
    sys.path.append(str(HERE.parent / "scripts"))
    from train_homographs import sources

    warnings.simplefilter("ignore", UnitcatWarning)  # Wikipedia quotes other scripts
    wikipedia, everyday, wordnet = sources(__doc__)
    labelled = wikipedia + everyday
    training = TrainingSet(labelled + wordnet)
    parts = {"Wikipedia, cross-validated": wikipedia, "everyday, cross-validated": everyday}
    found: dict[str, list[Outcome]] = {name: [] for name in parts}
    for k in range(FOLDS):
        fold = {example.text for example in labelled if zlib.crc32(example.text.encode()) % FOLDS == k}
        weights, taught = training.fit(fold), [example for example in labelled if example.text not in fold]
        with mock.patch("unitcat.text._homographs.packaged_weights", lambda weights=weights: weights):
            for name, part in parts.items():
                found[name] += outcomes([example for example in part if example.text in fold], taught)
    found["everyday, held out"] = outcomes(read_examples(HERE / "homograph-sentences.txt"), labelled)
    record("homographs", {name: summary(each) for name, each in found.items()})


if __name__ == "__main__":
    main()
