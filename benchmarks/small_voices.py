"""What a teacher and learned features bring to a voice of ten minutes.

    python benchmarks/small_voices.py say CORPUS [--minutes N] [--ways WAY ...] [--language CODE PROMPTS]
    python benchmarks/small_voices.py speed CORPUS [--minutes N]
    python benchmarks/small_voices.py convert CORPUS SOURCE [--minutes N]
    python benchmarks/small_voices.py match CORPUS [--minutes N]
    python benchmarks/small_voices.py mislabel CORPUS [--minutes N]

`say` speaks 200 sentences that no setting was chosen on, or else PROMPTS. Its ways are "untaught", which is
`best` treated as a large corpus is, "best" and "learned". `speed` gives the seconds of speech for each CPU
second in those ways. `convert` rebuilds SOURCE's recordings of the 60 test sentences and of 140 more. The
opinion score is slow to predict, so only 40 clips get one. `match` counts the nearest frames that have the
right phone. `mislabel` gives 30 words the labels of others, and counts those found.
Needs the judge and learned extras, and Resemblyzer. Writes results/small_voices.json.
"""

import argparse
import functools
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from common import HERE, record
from joblib import Memory
from scipy.spatial.distance import cdist
from speakers import training_part

from unitcat import Voice, build
from unitcat.corpus.database import Database
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.dsp.audio import from_pcm, read_audio
from unitcat.evaluate import _judge as judge
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.scoring import _errors, _max_tokens, _words, bootstrap_ratio
from unitcat.files import cache_folder
from unitcat.learned.encoder import STRIDE, encode, encoder_file
from unitcat.learned.matching import fit_learned, nearest_rows, odd_words
from unitcat.voice.loading import cached_voice
from unitcat.voice.presets import PRESETS, named_target
from unitcat.voice.select import target_model

Sums = dict[str, tuple[np.ndarray, np.ndarray]]  # for each measure: a value and a count for each clip
MEMORY = Memory(cache_folder() / "small-voices", verbose=0)  # so that a run can be repeated


def small_voice(corpus: str, minutes: float | None, language: str = "en") -> Voice:
    def make() -> Voice:
        return build(training_part(corpus, minutes), language=language)

    return cached_voice(f"small-{Path(corpus).name}", PRESETS["best"], make, minutes, language)


def unseen_texts() -> list[str]:
    files = (HERE / f"{name}-sentences.data" for name in ("open", "unseen"))
    return [text for file in files for text in read_prompts(file).values()]


def likeness_to(voice: Voice) -> Callable[[np.ndarray], float]:
    count = len(voice.database.ids)
    takes = [voice.database.recording(number) for number in range(0, count, 1 + count // 20)]
    return judge.likeness_to([judge.prepared(take.samples, take.rate) for take in takes])


@MEMORY.cache
def hear(clip: np.ndarray, max_tokens: int, name: str, language: str) -> str:
    return judge.recognizer(name, language)(clip, max_tokens)


@MEMORY.cache
def opinion(clip: np.ndarray) -> float:
    return judge.predictor()(clip)


def judged(clips: list[np.ndarray], texts: list[str], voice: Voice, language: str = "en") -> Sums:
    name, said = judge.recognizer_name(None, language), [_words(text, language) for text in texts]
    tokens = [_max_tokens(words, language) for words in said]
    heard = [
        _words(hear(clip, most, name, language), language) for clip, most in zip(clips, tokens, strict=True)
    ]
    found = {
        "mos": np.array([opinion(clip) for clip in clips[:: -(len(clips) // -40)]]),
        "likeness": np.array(list(map(likeness_to(voice), clips))),
    }
    sums = {"wer": (100.0 * np.array(list(map(_errors, said, heard))), np.array(list(map(len, said))))}
    if language != "en":
        wanted, written = (["".join(words) for words in rows] for rows in (said, heard))
        sums["cer"] = 100.0 * np.array(list(map(_errors, wanted, written))), np.array(list(map(len, wanted)))
    return sums | {key: (found[key], np.ones(len(found[key]))) for key in ("mos", "likeness")}


def summary(sums: Sums, before: Sums | None) -> dict[str, Any]:
    """Each measure's mean and 95% interval, and those of its change from the row `before`."""

    def rounded(values: np.ndarray, counts: np.ndarray) -> list[float]:
        found = bootstrap_ratio(values, counts)
        return np.round([found["mean"], *found["interval"]], 3).tolist()

    row: dict[str, Any] = {key: rounded(*pair) for key, pair in sums.items()} | {"n": len(sums["wer"][0])}
    if before:
        row["change"] = {key: rounded(own - before[key][0], counts) for key, (own, counts) in sums.items()}
    return row


def untaught(targets: dict[Any, float]) -> dict[Any, float]:
    return {replace(named_target(name), shortage=0): weight for name, weight in targets.items()}


def say(voice: Voice, arguments: argparse.Namespace) -> None:
    language, prompts = arguments.language
    texts, rows, before = list(read_prompts(prompts).values()) if prompts else unseen_texts(), {}, None
    for way in arguments.ways:
        targets = dict(PRESETS.get(way, PRESETS["best"]).targets)
        if way == "untaught":
            targets = untaught(targets)
        speeches = map(functools.partial(voice.say, targets=targets), texts)
        sums = judged([judge.prepared(s.samples, s.rate) for s in speeches], texts, voice, language)
        rows[way], before = summary(sums, before), sums
    record("small_voices", {f"say {voice.name}": {"minutes": round(voice.report.seconds / 60, 1), **rows}})


def speed(voice: Voice, _: argparse.Namespace) -> None:
    best, texts = dict(PRESETS["best"].targets), unseen_texts()
    ways = {"untaught": untaught(best), "best": best, "learned": PRESETS["learned"].targets}
    runs: dict[str, list[float]] = {way: [] for way in ways}
    for way in [*ways] * 6:  # the median leaves out the first turn, which fits the models
        start = time.process_time()
        seconds = sum(voice.say(text, targets=ways[way]).seconds for text in texts)
        runs[way].append(seconds / (time.process_time() - start))
    record("small_voices", {f"speed {voice.name}": {way: round(np.median(own)) for way, own in runs.items()}})


def convert(voice: Voice, arguments: argparse.Namespace) -> None:
    takes = read_corpus(arguments.source).takes
    takes = [take for take in takes if "a0140" <= take.id[7:] <= "a0199" or "b0340" <= take.id[7:] <= "b0479"]
    texts, sounds, rows = [take.text for take in takes], [read_audio(take.audio) for take in takes], {}
    rows["the recordings"] = summary(judged([judge.prepared(*s) for s in sounds], texts, voice), None)
    for name, learned in {"by the spectrum": False, "by learned features": True}.items():
        copies = (voice.resynth(*sound, learned=learned) for sound in sounds)
        clips = [judge.prepared(copy.samples, copy.rate) for copy in copies]
        rows[name] = summary(judged(clips, texts, voice), None)
    record("small_voices", {f"convert {Path(arguments.source).name} to {voice.name}": rows})


def match(voice: Voice, _: argparse.Namespace) -> None:
    def rows_of(database: Database) -> tuple[np.ndarray, np.ndarray]:
        phones = database.context["phone"].repeat(np.diff(database.edges[::2]))
        return phones[2::STRIDE], database.mfcc[2::STRIDE, 1:15] - database.mfcc[:, 1:15].mean(axis=0)

    features, (phones, cepstra) = target_model(voice.parts, "learned").features, rows_of(voice.database)
    cut = len(phones) - 3000  # a minute from the end
    queries = {"her own": (phones[cut:], cepstra[cut:], features.rows[cut:])}
    for name in ("slt", "bdl"):
        other = Bench(name).held_out("tune")
        seconds = np.split(from_pcm(other.pcm[: 60 * other.rate]), 6)
        learned = np.vstack([encode(part, other.rate, encoder_file()) for part in seconds])
        queries[name.upper()] = (*rows_of(other), (learned - features.mean) @ features.basis)
    rows = {}
    for name, (spoken, own, learned) in queries.items():
        asked = np.flatnonzero(spoken[:3000])[::2]  # pauses aside
        found = {
            "mfcc": cdist(own[asked], cepstra[:cut]).argmin(axis=1),
            "learned": nearest_rows(learned[asked], features.rows[:cut], 1)[:, 0],
        }
        rows[name] = {way: round(100 * np.mean(phones[k] == spoken[asked]), 1) for way, k in found.items()}
    record("small_voices", {f"match {voice.name}": rows})


def mislabel(voice: Voice, _: argparse.Namespace) -> None:
    database, rng = voice.database, np.random.default_rng(0)
    features, context = target_model(voice.parts, "learned").features, database.context.copy()
    starts, ends = np.flatnonzero(context["word_start"]), np.flatnonzero(context["word_end"]) + 1
    sizes, texts = ends - starts, [bytes(context["phone"][a:b]) for a, b in zip(starts, ends, strict=True)]
    wrong = rng.choice(np.flatnonzero((sizes >= 3) & (sizes <= 6)), 30, replace=False)
    for word in wrong:
        other = rng.choice([k for k in np.flatnonzero(sizes == sizes[word]) if texts[k] != texts[word]])
        context[starts[word] : ends[word]] = database.context[starts[other] : ends[other]]
    spoilt = replace(database, context=context)
    named = set(odd_words(spoilt, fit_learned(spoilt, features).oddness))
    clean = odd_words(database, target_model(voice.parts, "learned").oddness)
    found = len(named & set(starts[wrong].tolist()))
    row = {"words": len(starts), "wrong": len(wrong), "found": found, "named when none is wrong": len(clean)}
    record("small_voices", {f"mislabel {voice.name}": row})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parts = {part.__name__: part for part in (say, speed, convert, match, mislabel)}
    parser.add_argument("part", choices=parts)
    parser.add_argument("corpus")
    parser.add_argument("source", nargs="?")
    parser.add_argument("--minutes", type=float)
    parser.add_argument("--ways", nargs="+", default=["untaught", "best", "learned"])
    parser.add_argument("--language", nargs=2, default=["en", None], metavar=("CODE", "PROMPTS"))
    arguments = parser.parse_args()
    parts[arguments.part](small_voice(arguments.corpus, arguments.minutes, arguments.language[0]), arguments)


if __name__ == "__main__":
    main()
