"""Vary the candidates, the weights and the units' length in the system of Hirai and Tenpaku (2004).

    python benchmarks/frames_sweep.py

Rebuilds the 60 test sentences of SLT and BDL with each setting of unitcat.experiments.hirai2004._trials, and
scores them. It needs the `judge` extra, and takes about 25 CPU minutes. Writes results/frames_sweep.json.
"""

import json
import tempfile
import time
from pathlib import Path

from common import record

from unitcat.evaluate.bench import Bench
from unitcat.evaluate.scoring import Scores, score
from unitcat.experiments.hirai2004._trials import sweep
from unitcat.speech import Speech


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
