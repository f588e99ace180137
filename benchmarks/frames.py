"""Time the searches for 5 ms segments side by side, and measure peak memory on long recordings.

    python benchmarks/frames.py

The voice is that of SLT's training part, and the recordings are from its test part. Everything runs on one
thread. The result replaces benchmarks/results/frames.json. Memory is read as Linux reports it.
"""

import json
import multiprocessing
import platform
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from unitcat.evaluate.bench import Bench
from unitcat.files import replacing_file
from unitcat.frames.nearest import SegmentIndex, nearest
from unitcat.frames.segments import frame_features, segment_distances
from unitcat.voice.frames import voice_cells, voice_segments

RESULT = Path(__file__).parent / "results" / "frames.json"


def speeds():
    bench = Bench("slt")
    voice, test = bench.voice(), bench.held_out("test")
    segments, cells = voice_segments(voice.parts), voice_cells(voice.parts, (1, 1, 1, 0))
    features, index = segments.features, SegmentIndex(segments.features, cells)
    sounds = [test.recording(i).samples for i in range(4)]
    targets = [segments.normalized(frame_features(sound, 16000)) for sound in sounds]

    def naive(i):
        return segment_distances(features, targets[i][100:101], np.arange(len(features))[None]).argsort()

    def resynth(**options):
        return lambda i: voice.resynth(sounds[i], 16000, **options)

    work = {
        "300 best, naive": naive,
        "300 best, exact": lambda i: nearest(features, cells, targets[i], 300),
        "300 best, index": lambda i: index.nearest(targets[i], 300),
        "whole resynthesis, paper, exact": resynth(preset="paper"),
        "whole resynthesis, paper, index": resynth(preset="paper", search="index"),
        "whole resynthesis, best, exact": resynth(search="exact"),
        "whole resynthesis, best, index": resynth(),
    }
    spent = dict.fromkeys(work, 0.0)
    for run in work.values():  # loads everything
        run(0)
    with threadpool_limits(1):
        for i in range(len(sounds)):
            for name, run in work.items():
                start = time.process_time()
                run(i)
                spent[name] += time.process_time() - start
    frames = {name: len(sounds) if run is naive else sum(map(len, targets)) for name, run in work.items()}
    return {name: round(200 * spent[name] / frames[name], 3) for name in work}


def peak_megabytes(preset, seconds):
    bench = Bench("slt")
    bench.voice().resynth(np.resize(bench.held_out("test").pcm, 16000 * seconds), 16000, preset=preset)
    return round(int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024)


def main():
    results = {"platform": platform.machine(), "cpu_a_second": speeds(), "peak_megabytes": {}}
    for preset, seconds in [("paper", 25), ("best", 25), ("best", 300)]:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            peak = fresh.submit(peak_megabytes, preset, seconds).result()
        results["peak_megabytes"][f"{preset}, {seconds} s of speech"] = peak
    with replacing_file(RESULT) as draft:
        draft.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
    print(json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
