"""Vary the candidates, the weights and the units' length in the system of Hirai and Tenpaku (2004).

    python benchmarks/frames_sweep.py

Rebuilds the 60 test sentences of SLT and BDL with each of `SETTINGS`, and scores them. It needs the `judge`
extra, and takes about 25 CPU minutes. Writes results/frames_sweep.json.

The paper fixes the number of candidates at 300, and gives equal weights to pitch, power and spectrum. We try
fewer candidates, three times the weight on the spectrum, and the paper's two remedies for fast transitions.
The last two settings ask whether those remedies help the `best` preset, with its correction off so that the
selection alone is measured; they are not given to the judge. All the values are round, and none was tuned.

Each setting is compared with its baseline sentence by sentence. The judge's intervals come from a bootstrap
over sentences, and those of the other measures from Student's t.
"""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from common import record
from scipy import stats

from unitcat.corpus.recording import Recording
from unitcat.dsp.audio import FRAME_RATE, resample
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.metrics import mfcc_distance
from unitcat.evaluate.scoring import Scores, score
from unitcat.frames._synthesis import is_fast
from unitcat.frames.segments import Segments, frame_features
from unitcat.speech import Speech
from unitcat.voice.frames import voice_segments
from unitcat.work import progress

SHARE = 0.2  # of the frames, which count as fast
SHORT = {"short_units": SHARE, "short_shifts": SHARE}
PAPER, UNCORRECTED = {"preset": "paper"}, {"preset": "best", "correction": 0}
SETTINGS: dict[str, dict[str, Any]] = {
    "paper": PAPER,
    "30": PAPER | {"candidates": 30},
    "1": PAPER | {"candidates": 1},
    "spectral": PAPER | {"weights": (1, 1, 3, 0)},
    "short": PAPER | SHORT,
    "uncorrected": UNCORRECTED,
    "uncorrected-short": UNCORRECTED | SHORT,
}
Judge = Callable[[dict[str, str], dict[str, Speech]], Scores]


def features(segments: Segments, sound: Recording | Speech) -> np.ndarray:
    return frame_features(resample(sound.samples, sound.rate, segments.rate), segments.rate)


def measures(segments: Segments, recording: Recording, copy: Speech) -> dict[str, float]:
    """The join cost is the mean for each 5 ms, without the first and last 50 ms, as in the paper.

    Shorter units are meant to trace quick changes of the spectrum. So "fast_error" is the root mean square
    difference in dB between the two envelopes, less their levels, averaged over the recording's fast frames.
    """
    wanted, made, units = features(segments, recording), features(segments, copy), copy.units
    decibels = 10 / np.log(10) * np.sqrt(2 * np.square(wanted - made)[:, 20:32].sum(axis=1))
    fast = is_fast(segments, segments.normalized(wanted), SHARE)
    frames = np.floor(units.start * FRAME_RATE + 0.25)
    inner = (frames > 10) & (frames < len(wanted) - 10)
    return {
        "join_cost": units.costs["join"][inner].sum() / (len(wanted) - 21),
        "splices_a_second": units.joined.sum() / copy.seconds,
        "mfcc_distance": mfcc_distance(recording.samples, copy.samples, copy.rate),
        "fast_error": decibels[fast].mean() if fast.any() else 0.0,
    }


def estimate(values: np.ndarray) -> dict[str, Any]:
    n, mean = len(values), float(values.mean())
    margin = float(stats.t.ppf(0.975, n - 1) * stats.sem(values)) if n > 1 else None
    return {"mean": mean, "interval": None if margin is None else [mean - margin, mean + margin]}


def sweep(bench: Bench, judge: Judge, count: int | None = None) -> dict[str, Any]:
    voice, texts = bench.voice(), bench.texts("test")
    recordings = [take for _, take in bench.sentences("test", limit=count)]
    segments = voice_segments(voice.parts)
    columns, scores, settings = {}, {}, {}
    for name, options in SETTINGS.items():
        copies = {
            r.id: voice.resynth(r.samples, r.rate, **options) for r in progress(recordings, "Rebuilding")
        }
        rows = [measures(segments, r, copies[r.id]) for r in recordings]
        columns[name] = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        baseline = "paper" if options["preset"] == "paper" else "uncorrected"
        own = {key: estimate(values) for key, values in columns[name].items()}
        minus = {key: estimate(values - columns[baseline][key]) for key, values in columns[name].items()}
        if baseline == "paper":
            scores[name] = judge({id: texts[id] for id in copies}, copies)
            own, minus = own | scores[name].summary(), minus | scores[name].minus(scores[baseline])
        settings[name] = own if name == baseline else own | {"minus": minus}
    return {"sentences": len(recordings), "settings": settings}


def judge(texts: dict[str, str], copies: dict[str, Speech]) -> Scores:
    with tempfile.TemporaryDirectory() as folder:
        for id, copy in copies.items():
            copy.save(Path(folder) / f"{id}.wav")
        return score(texts, folder)


def main() -> None:
    for name in ("slt", "bdl"):
        bench, start = Bench(name), time.process_time()
        sweep(bench, judge, 1)  # if the judge is missing, we learn so before the work
        results = sweep(bench, judge) | {"cpu_seconds": round(time.process_time() - start)}
        record(
            "frames_sweep", {name: json.loads(json.dumps(results), parse_float=lambda x: round(float(x), 4))}
        )


if __name__ == "__main__":
    main()
