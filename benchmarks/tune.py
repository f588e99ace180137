"""Try other values of the weights, on several speakers, more cheaply and finely than by word errors.

    python benchmarks/tune.py CORPUS ... [--minutes N] [--sentences N] --try CHANGES [--try CHANGES ...]

CHANGES is NAME=VALUE, or several with commas between them. A name is one of these:

    join_weight=30       an option of `say`
    network=1.0          the weight of a target cost
    context.near=12      a field of a target cost, which is then fitted again
    _CLOSE_SHARE=0.6     a constant of unitcat.selection._modification

The measure is the recognizer's doubt: the sum of 1 - p over the words, in percent of their number, where p
is the probability that it gives to the right word after the right ones before. That moves with every small
gain, as a count of errors does not, and ten sentences share one pass of the recognizer. Each change is paired
with the voice as built. The sentences are from the recorder's script, and differ for each speaker.
Doubt says nothing of quality, so check what you adopt with small_voices.py. Needs the judge extra.
"""

import argparse
import ast
import contextlib
import tempfile
from dataclasses import replace
from typing import Any
from unittest import mock

import numpy as np
from faster_whisper import WhisperModel
from faster_whisper.tokenizer import Tokenizer
from small_voices import small_voice

from unitcat import Voice
from unitcat.apps._prompts import OWN_SCRIPT
from unitcat.evaluate import _judge as judge
from unitcat.evaluate.scoring import bootstrap_ratio
from unitcat.selection import _modification
from unitcat.voice.presets import named_target

WINDOW = 30 * judge.RATE  # the samples that Whisper hears at once


def window_doubts(model: WhisperModel, clips: list[np.ndarray], texts: list[str]) -> list[float]:
    tokenizer, samples = Tokenizer(model.hf_tokenizer, False), np.concatenate(clips)
    heard = model.encode(model.feature_extractor(np.pad(samples, (0, WINDOW - len(samples))))[:, :3000])
    sentences = [[tokenizer.encode(f" {word}") for word in text.split()] for text in texts]
    tokens = [token for words in sentences for word in words for token in word]
    (found,) = model.model.align(heard, tokenizer.sot_sequence, [tokens], 100, median_filter_width=1)
    probabilities = iter(found.text_token_probs)

    def doubt(word: list[int]) -> float:
        pairs = [(tokenizer.decode([token]), next(probabilities)) for token in word]
        return 1 - float(np.prod([p for piece, p in pairs if any(map(str.isalpha, piece))]))

    return [sum(map(doubt, words)) for words in sentences]


def doubts(model: WhisperModel, clips: list[np.ndarray], texts: list[str]) -> list[float]:
    found: list[float] = []
    while (start := len(found)) < len(clips):
        stop = start + int(np.searchsorted(np.cumsum([len(clip) for clip in clips[start:]]), WINDOW))
        found += window_doubts(model, clips[start:stop], texts[start:stop])
    return found


def spoken(voice: Voice, texts: list[str], changes: str) -> list[np.ndarray]:
    weights, options = dict(voice.settings.targets), {}
    costs: dict[str, Any] = {}
    with contextlib.ExitStack() as stack:
        for name, _, text in (change.partition("=") for change in changes.split(",") if change):
            value, (cost, _, field) = ast.literal_eval(text), name.partition(".")
            if field:
                costs[cost] = replace(costs.get(cost) or named_target(cost), **{field: value})
            elif name.startswith("_"):
                stack.enter_context(mock.patch.object(_modification, name, value))
            elif name in (*weights, "learned"):
                weights[name] = value
            else:
                options[name] = value
        targets = {costs.get(name, name): weight for name, weight in weights.items()}
        speeches = [voice.say(text, targets=targets, **options) for text in texts]
    return [judge.prepared(speech.samples, speech.rate) for speech in speeches]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", nargs="+", metavar="CORPUS")
    parser.add_argument("--minutes", type=float)
    parser.add_argument("--sentences", type=int, default=72, help="for each speaker")
    parser.add_argument("--try", action="append", required=True, dest="trials", metavar="CHANGES")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        model = WhisperModel(judge._converted("openai/whisper-tiny.en", scratch), compute_type="int8")
    script = np.random.default_rng(0).permutation(OWN_SCRIPT.read_text(encoding="utf-8").splitlines())
    voices = [small_voice(corpus, arguments.minutes) for corpus in arguments.corpora]
    texts = [script[n :: len(voices)][: arguments.sentences].tolist() for n in range(len(voices))]
    words, as_built = np.array([len(text.split()) for own in texts for text in own]), None
    for changes in ["", *arguments.trials]:
        pairs = zip(voices, texts, strict=True)
        found = 100 * np.hstack([doubts(model, spoken(voice, own, changes), own) for voice, own in pairs])
        as_built = found if as_built is None else as_built
        low, high = bootstrap_ratio(found - as_built, words)["interval"] if changes else (0, 0)
        print(f"{found.sum() / words.sum():5.2f} (change {low:+.2f} to {high:+.2f})  {changes or 'as built'}")


if __name__ == "__main__":
    main()
