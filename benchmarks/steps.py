"""What each step from the `paper` preset to `best` is worth, on SLT and on tuning sentences only.

    python benchmarks/steps.py [--judge COMMAND] [--first N]

Each row keeps all the changes above it. `--first N` keeps the N rows that are on record before it.
Writes results/steps.json.
"""

import argparse
import itertools
import json
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from common import HERE, record
from judging import add_judge, judge_of, tuning_texts
from speakers import voice_of

import unitcat
from unitcat.dsp.audio import read_audio
from unitcat.evaluate.bench import PLAIN_NETWORK, Bench, plain_voice
from unitcat.evaluate.metrics import mfcc_distance
from unitcat.evaluate.runner import Run
from unitcat.voice.parts import Parts
from unitcat.voice.select import target_model


def voices(bench: Bench) -> Iterator[tuple[str, unitcat.Voice]]:
    paper, best = bench.voice("paper"), plain_voice(bench.voice())
    yield "the paper preset", paper
    network = target_model(best.parts, "network").network
    plain = replace(PLAIN_NETWORK, contrast=1, lengthening=1).fit(best.database, network)
    weights = best.settings.targets

    def of_best(*names: str) -> dict[str, Any]:
        return {name: getattr(best.settings, name) for name in names}

    changes = {
        "half-phones, of phonemes": of_best("detailed", "unit", "min_units", "keep", "beam"),
        "rich, shrunk joins; natural ones free": of_best(
            "rich_joins", "tying", "join_weight", "join_penalty"
        ),
        "the network's targets": {"targets": {plain: weights["network"]}},
        "the cost of surroundings": {"targets": {plain: weights["network"], "context": weights["context"]}},
        "longer fades, matched levels": of_best("fade", "ramp"),
    }
    settings = paper.settings
    for name, change in changes.items():
        settings = replace(settings, **change)
        own = {
            part: folder for part, folder in best.parts.own.items() if settings.rich_joins or "cg" not in part
        }
        header = replace(best.parts.header, settings=settings, habits={})
        yield name, unitcat.Voice(Parts(header, own, cache=False))
    yield "emphasis and habits: the plain voice", best
    parts = bench.voice().parts
    unmodified = replace(parts.header, settings=replace(parts.header.settings, modify=False))
    yield "weights for four speakers, and pauses", unitcat.Voice(Parts(unmodified, parts.own, cache=False))
    yield "modifying the units", bench.voice()
    yield "evening out the takes: the best preset", voice_of("slt")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_judge(parser)
    parser.add_argument("--first", type=int, default=0, metavar="N")
    arguments = parser.parse_args()
    judge, bench = judge_of(arguments), Bench("slt")
    rows = json.loads((HERE / "results" / "steps.json").read_text())["rows"][: arguments.first]
    texts = tuning_texts(bench)
    for name, voice in itertools.islice(voices(bench), arguments.first, None):
        speeches = {id: voice.say(text) for id, text in texts.items()}
        distances = [
            mfcc_distance(speeches[take.id].samples, *read_audio(take.audio)) for take in bench.tune.takes
        ]
        splices = sum(s.units.joined.sum() for s in speeches.values()) / sum(
            s.seconds for s in speeches.values()
        )
        with tempfile.TemporaryDirectory() as folder:
            scores = Run([bench], Path(folder), judge=judge).listen("step", texts, speeches) or {}
        rows.append(
            {"step": name, **scores, "distance": round(np.mean(distances), 2), "splices": round(splices, 1)}
        )
        record("steps", {"rows": rows})


if __name__ == "__main__":
    main()
