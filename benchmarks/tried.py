"""Changes to the plain voice that were tried and left out, on SLT and on tuning sentences only.

    python benchmarks/tried.py

Each is made alone, and compared with that voice sentence by sentence. Needs the judge extra.
Writes results/tried.json.
"""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from common import record
from judging import tuning_texts

from unitcat import Voice
from unitcat.alignment.adapt import train_aligner
from unitcat.corpus.database import Database
from unitcat.evaluate.bench import Bench, plain_voice
from unitcat.evaluate.runner import Run
from unitcat.evaluate.scoring import chosen_judge
from unitcat.join.protocol import JoinModel, join_scale
from unitcat.voice.parts import Parts
from unitcat.voice.select import join_model, target_model


def worst_aligned(database: Database, share: float) -> list[int]:
    """The half-phones whose middles lie in the `share` of phones that the aligner fits worst."""
    recordings = [database.recording(number) for number in range(len(database.ids))]
    aligned = train_aligner(recordings).align_with_fit(recordings)
    by_frame = np.concatenate([fit.repeat(np.diff(recording.boundaries)) for recording, fit in aligned])
    fits = by_frame[(database.edges[:-1] + database.edges[1:]) // 2]
    return np.flatnonzero(fits < np.quantile(fits, share)).tolist()


@dataclass(frozen=True, eq=False)
class PitchCharged:
    """A join cost, plus `price` for each semitone of the jump at a splice between voiced frames."""

    model: JoinModel
    database: Database
    price: float

    def cost(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        f0, edges = self.database.f0, self.database.edges
        before, after = f0[edges[left + 1] - 1][:, None], f0[edges[right]]
        jumps = 12 * np.abs(np.log2(before.clip(1) / after.clip(1))) * (before * after > 0)
        return self.model.cost(left, right) + self.price * jumps


def variants(best: Voice) -> Iterator[tuple[str, Voice, dict[str, Any]]]:
    parts, database, weights = best.parts, best.database, best.settings.targets
    yield "best", best, {}
    yield "without the 4% worst-aligned phones", best, {"ban": worst_aligned(database, 0.04)}
    yield "150 candidates, costlier splices", best, {"keep": 150, "join_penalty": 0.1}
    join = join_model(parts, "cg")
    price = 0.05 * join_scale(join, database).spread  # a semitone costs as much as making a splice at all
    yield "a charge for jumps in pitch", best, {"join": PitchCharged(join, database, price)}
    network = target_model(parts, "network")
    emphasis = network.emphasis.copy()
    emphasis[0, 30:32] = 1.5  # the two features that are log F0
    wider = {replace(network, emphasis=emphasis): weights["network"], "context": weights["context"]}
    yield "a pitch range wider by half", best, {"targets": wider}
    header = replace(parts.header, settings=replace(best.settings, fade=0.03))
    yield "fades of 30 ms", Voice(Parts(header, parts.own, cache=False)), {}
    yield "smoothing the spectrum", best, {"smooth": "linear"}


def main() -> None:
    judge, bench, rows = chosen_judge(None) or sys.exit("this needs the judge extra"), Bench("slt"), []
    texts = tuning_texts(bench)
    with tempfile.TemporaryDirectory() as folder:
        run = Run([bench], Path(folder), judge=judge)
        for number, (name, voice, options) in enumerate(variants(plain_voice(bench.voice()))):
            speeches = {id: voice.say(text, **options) for id, text in texts.items()}
            splices, seconds = np.sum([(s.units.joined.sum(), s.seconds) for s in speeches.values()], axis=0)
            row = {"tried": name, **(run.listen(str(number), texts, speeches) or {})}
            change = {
                key: np.round([found["mean"], *found["interval"]], 3).tolist()
                for key, found in (run.difference(str(number), "0") or {}).items()
            }
            rows.append(row | {"splices": round(splices / seconds, 1), "change": change})
            record("tried", {"rows": rows})


if __name__ == "__main__":
    main()
