"""How well a long recording is cut, and at what cost.

    python benchmarks/splitting.py cuts CORPUS [--language CODE]    takes joined end to end, with faults
    python benchmarks/splitting.py hours CORPUS                     time and memory, up to five hours
    python benchmarks/splitting.py chapter FOLDER                   a chapter and its text, to a voice

The last needs the judge extra, or --judge COMMAND. Writes results/splitting.json.
"""

import argparse
import itertools
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from common import HERE, UNITCAT, measure, record
from judging import add_judge, judge_of, scored
from speakers import training_part

from unitcat import build
from unitcat.alignment.splitting import split
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.dsp.audio import read_audio, write_audio

RATE = 16000
FAULTS = ("not in the text", "skipped", "repeated", "false start", "one wrong word")


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+", text.lower())


def speech_span(samples: np.ndarray) -> np.ndarray:
    """The seconds between which a take is within 25 dB of its loudest."""
    power = np.mean(samples[: len(samples) // 320 * 320].reshape(-1, 320) ** 2, axis=1)
    return (np.flatnonzero(power > power.max() / 316)[[0, -1]] + [0, 1]) * 320 / RATE


def cuts(corpus: str, language: str, folder: Path) -> dict[str, Any]:
    """Of 300 takes, the text lacks the first 5 and the sound the last 40. Every fifth between has a fault."""
    takes, rng = training_part(corpus).takes[-300:], np.random.default_rng(0)
    sounds, lines, said, now = [], [], [], 0.0
    for number, take in enumerate(takes):
        fault = FAULTS[number // 5 % 5] if number % 5 == 4 else ""
        fault = FAULTS[0] if number < 5 else FAULTS[1] if number >= len(takes) - 40 else fault
        samples, written = read_audio(take.audio, RATE)[0], take.text.split()
        if fault == "one wrong word":
            others = [word for word in takes[number - 50].text.split() if word.isalpha()]
            written[rng.integers(len(written) - 1)] = max(others, key=len)
        lines += [" ".join(written)] * (fault != "not in the text")
        start = [np.pad(samples[: len(samples) // 2], (0, RATE // 4))]
        readings = {"skipped": [], "repeated": [samples] * 2, "false start": [*start, samples]}
        for sound in readings.get(fault, [samples]):
            said.append((now + speech_span(sound), words_of(take.text), number, fault))
            sounds.append(sound)
            now += len(sound) / RATE
    write_audio(folder / "long.flac", sounds, RATE)
    (folder / "long.txt").write_text("\n\n".join(lines), encoding="utf-8")
    found = split(folder / "long.flac", folder / "long.txt", folder / "cut", language=language)
    times = re.findall(r"(?m)^long_\d+: (\S+) to (\S+) s", (folder / "cut" / "split.log").read_text("utf-8"))
    kept, wrong, clipped = Counter[int](), Counter[str](), 0
    for take, (start, end) in zip(found.takes, np.array(times, float), strict=True):
        heard = [one for one in said if min(end, one[0][1]) - max(start, one[0][0]) > 0.05]
        words, truth = words_of(take.text), [word for one in heard for word in one[1]]
        if not heard or f" {' '.join(words)} " not in f" {' '.join(truth)} ":
            wrong[heard[0][3] if heard else "silence"] += 1
            continue
        kept[heard[0][2]] += len(words)
        clipped += words == truth and (start > heard[0][0][0] + 0.05 or end < heard[-1][0][1] - 0.05)
    readable = {number: len(words) for _, words, number, fault in said if fault in ("", *FAULTS[2:4])}
    return {
        "takes": len(found.takes),
        "words kept": round(100 * sum(kept[n] for n in readable) / sum(readable.values()), 1),
        "wrong": dict(wrong),
        "with a wrong word": len({number for *_, number, fault in said if fault == FAULTS[4]}),
        "cut into speech": int(clipped),
    }


def hours(corpus: str, folder: Path) -> list[dict[str, Any]]:
    """The corpus is read over and over, in a new order each time."""
    takes, rows, rng = training_part(corpus).takes, [], np.random.default_rng(0)
    for length in (0.25, 1, 5):
        order, lines = (takes[k] for _ in itertools.count() for k in rng.permutation(len(takes))), list[str]()

        def sounds(order: Any = order, lines: list[str] = lines, left: float = 3600 * length) -> Any:
            while left > 0:
                lines.append((take := next(order)).text)
                yield (samples := read_audio(take.audio, RATE)[0])
                left -= len(samples) / RATE

        write_audio(folder / "long.flac", sounds(), RATE)
        (folder / "long.txt").write_text("\n\n".join(lines), encoding="utf-8")
        out = folder / f"cut-{length}"
        used = measure([*UNITCAT, "split", folder / "long.flac", folder / "long.txt", "-o", out])
        kept = sum(len(words_of(take.text)) for take in read_corpus(out).takes)
        share = round(100 * kept / len(words_of(" ".join(lines))), 1)
        rows.append({"hours": length, "cpu": used.cpu_seconds, "MB": used.megabytes, "words kept": share})
    return rows


def chapter(source: str, judge: str, folder: Path) -> dict[str, Any]:
    (whole,), voice = read_corpus(source).takes, build(source, jobs=-1)
    takes = split(whole.audio, whole.audio.with_suffix(".txt"), folder / "cut").takes
    used = [take for take in takes if take.id in voice.report.label_source]
    shares = [sum(len(words_of(t.text)) for t in own) / len(words_of(whole.text)) for own in (takes, used)]
    texts = read_prompts(HERE / "open-sentences.data")
    return {
        "words split": round(100 * shares[0], 1),
        "words in the voice": round(100 * shares[1], 1),
        "minutes": round(voice.report.seconds / 60, 1),
        **scored(judge, texts, {id: voice.say(text) for id, text in texts.items()}, None),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=["cuts", "hours", "chapter"])
    parser.add_argument("corpus", metavar="CORPUS")
    parser.add_argument("--language", default="en", metavar="CODE")
    add_judge(parser)
    arguments = parser.parse_args()
    name = f"{arguments.part} {Path(arguments.corpus).name}"
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.part == "cuts":
            found = cuts(arguments.corpus, arguments.language, Path(scratch))
            record("splitting", {f"{name} {arguments.language}": found})
        elif arguments.part == "hours":
            record("splitting", {name: hours(arguments.corpus, Path(scratch))})
        else:
            record("splitting", {name: chapter(arguments.corpus, judge_of(arguments), Path(scratch))})


if __name__ == "__main__":
    main()
