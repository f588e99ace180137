"""Measure the speaker-adapted aligner on CMU ARCTIC, and what the rules learn from SLT and from BDL.

    python benchmarks/alignment.py

Models and rule weights are trained on the training part, from pocketsphinx's alignment. Boundaries are
measured on the test part. The result replaces benchmarks/results/alignment.json.
"""

import json
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from unitcat.corpus.adapt import boundary_differences, train_aligner
from unitcat.corpus.layout import read_corpus
from unitcat.corpus.prepare import prepare
from unitcat.dsp.audio import FRAME_RATE
from unitcat.dsp.features import power_spectra
from unitcat.files import replacing_file
from unitcat.text.phones import VOWELS
from unitcat.text.phonology import read_rules

RESULT = Path(__file__).parent / "results" / "alignment.json"
TEST = {f"arctic_a0{number}" for number in range(140, 200)}
VOICELESS = {"p", "t", "k", "f", "th", "s", "sh", "ch"}


def agreement(recordings, reference):
    distances = abs(boundary_differences(recordings, reference))
    within = {f"within_{ms}_ms": round(float(np.mean(distances <= ms)), 3) for ms in (10, 20, 50)}
    return {"boundaries": len(distances), **within}


def onset_spread(recordings):
    """How consistently a vowel after a voiceless consonant starts where the voice does, in milliseconds.

    The voice starts at the steepest rise of the power below 1 kHz within 40 ms of the boundary. The spread
    is the mean absolute deviation from the median distance, so a constant offset costs nothing.
    """
    distances = []
    for r in recordings:
        level = np.log(power_spectra(r.samples, r.rate, r.rate // 100)[:, 1:10].sum(axis=1) + 1e-7)
        phones = r.utterance.phones
        for before, after, frame in zip(phones, phones[1:], r.boundaries[1:], strict=False):
            if before in VOICELESS and after in VOWELS:
                t = np.arange(frame - 8, frame + 9)
                distances.append(frame - t[np.argmax(level[t] + level[t + 1] - level[t - 1] - level[t - 2])])
    return round(float(np.mean(abs(distances - np.median(distances)))) * 1000 / FRAME_RATE, 1)


def inventory(recordings):
    frames = defaultdict(list)
    for recording in recordings:
        for phone, length in zip(recording.utterance.phones, np.diff(recording.boundaries), strict=True):
            frames[phone].append(length * 1000 / FRAME_RATE)
    return {phone: {"count": len(ms), "median_ms": np.median(ms)} for phone, ms in sorted(frames.items())}


def share_predicted(phonology, pairs):
    """The share of words whose aligned phones are exactly those of the best path."""
    same = [
        a.phones == b.phones for x, y in pairs for a, b in zip(phonology.apply(x).words, y.words, strict=True)
    ]
    return round(float(np.mean(same)), 3)


def measure(speaker, rules):
    corpus = read_corpus(speaker)
    test_part = replace(corpus, takes=tuple(take for take in corpus.takes if take.id in TEST))
    train, _ = prepare(read_corpus(speaker, exclude="arctic_a01*"), ignore_labels=True)
    test, _ = prepare(test_part, ignore_labels=True)
    phonemic, detailed = train_aligner(train), train_aligner(train, phonology=rules)
    pairs = detailed.pairs(train)
    trained = rules.trained(pairs)
    alignments = {"pocketsphinx": test, "phonemic": phonemic.align(test), "detailed": detailed.align(test)}
    result = {
        "training_takes": len(train),
        "training_takes_aligned": len(pairs),
        "test_takes": len(test),
        "phones": inventory(detailed.align(train)),
        "counts": [[round(count, 1) for count in row] for row in trained.counts(pairs)],
    }
    if speaker == "slt":
        labelled = {r.id: r for r in prepare(test_part)[0]}
        reference = [labelled[r.id] for r in test]
        result["agreement_with_lab"] = {
            name: agreement(found, reference) for name, found in alignments.items()
        }
        alignments["lab"] = reference
    result["onset_spread_ms"] = {name: onset_spread(found) for name, found in alignments.items()}
    return result, trained, detailed.pairs(test)


def main():
    rules = read_rules()
    measured = {speaker: measure(speaker, rules) for speaker in ("slt", "bdl")}
    weights = {"untrained": rules} | {speaker: trained for speaker, (_, trained, _) in measured.items()}
    results = {"rules": [rule.text for rule in rules.rules]}
    for speaker, (result, _, pairs) in measured.items():
        predicted = {name: share_predicted(phonology, pairs) for name, phonology in weights.items()}
        results[speaker] = result | {"words_predicted": predicted}
    with replacing_file(RESULT) as draft:
        draft.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
