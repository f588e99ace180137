"""Every join cost, unit size and engine on the same voice and the same test sentences.

    python benchmarks/compare.py [--judge COMMAND]

All get the MFCC distance. The judge hears the default, and those that differ from it in one choice alone.
The voice is the plain one, which modifies nothing. Writes results/compare.json.
"""

import argparse
import itertools
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from common import record
from judging import add_judge, judge_of
from threadpoolctl import threadpool_limits

from unitcat.dsp.audio import read_audio
from unitcat.evaluate.bench import Bench, plain_voice
from unitcat.evaluate.metrics import paired_difference, speech_frames, warp
from unitcat.evaluate.runner import Run
from unitcat.selection.lattice import UNIT_SIZES
from unitcat.voice.presets import JOIN_NAMES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_judge(parser)
    judge, bench = judge_of(parser.parse_args()), Bench("slt")
    voice, texts = plain_voice(bench.voice()), bench.texts("test")
    natural = {take.id: speech_frames(*read_audio(take.audio)) for take in bench.test.takes}
    units = sorted(UNIT_SIZES, key=lambda unit: unit != "half")
    systems: list[dict[str, Any]] = [{"join": j, "unit": u} for u, j in itertools.product(units, JOIN_NAMES)]
    rows, default = [], None
    for options in [*systems, {"engine": "frames"}, {"engine": "clt"}]:
        voice.say("Ready.", **options)  # trains what is missing, off the clock
        with threadpool_limits(1):
            start = time.process_time()
            speeches = {id: voice.say(text, **options) for id, text in texts.items()}
            speed = sum(speech.seconds for speech in speeches.values()) / (time.process_time() - start)
        distances = [warp(speech_frames(s.samples, s.rate), natural[id])[0] for id, s in speeches.items()]
        default = default or (distances, speed)
        row = options | {
            "distance": round(np.mean(distances), 2),
            "relative_speed": round(speed / default[1], 3),
        }
        row["against_default"] = np.round(paired_difference(distances, default[0])["interval"], 2).tolist()
        if "engine" in options or options["join"] == "cg" or options["unit"] == "half":
            with tempfile.TemporaryDirectory() as folder:
                row |= Run([bench], Path(folder), judge=judge).listen("system", texts, speeches) or {}
        rows.append(row)
    record("compare", {"rows": rows})


if __name__ == "__main__":
    main()
