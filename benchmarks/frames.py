"""Time the searches for 5 ms segments side by side, and measure peak memory on long recordings.

    python benchmarks/frames.py

The voice is that of SLT's training part, and the recordings are from its test part. Everything runs on one
thread. The longest recording takes 1.4 GB of the temporary folder. Writes results/frames.json.
"""

import itertools
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import UNITCAT, audio_seconds, measure, record
from threadpoolctl import threadpool_limits

from unitcat.dsp.audio import from_pcm, resample, write_audio
from unitcat.evaluate.bench import Bench
from unitcat.frames.nearest import SegmentIndex, nearest
from unitcat.frames.segments import frame_features, segment_distances
from unitcat.voice.frames import voice_cells, voice_segments

MINUTES = [("paper", 1), ("paper", 10), ("best", 1), ("best", 10), ("best", 240)]


def speeds(bench: Bench) -> dict[str, float]:
    voice, test = bench.voice(), bench.held_out("test")
    segments, cells = voice_segments(voice.parts), voice_cells(voice.parts, (1, 1, 1, 0))
    features, index = segments.features, SegmentIndex(segments.features, cells)
    sounds = [test.recording(i).samples for i in range(20)]
    targets = [segments.normalized(frame_features(sound, 16000)) for sound in sounds]

    def naive(i: int) -> np.ndarray:
        return segment_distances(features, targets[i][100:101], np.arange(len(features))[None]).argsort()

    def resynth(**options: object) -> Callable[[int], object]:
        return lambda i: voice.resynth(sounds[i], 16000, **options)

    indexed = {"preset": "paper", "search": "index"}
    work = {
        "300 best, naive": naive,
        "300 best, exact": lambda i: nearest(features, cells, targets[i], 300),
        "300 best, index": lambda i: index.nearest(targets[i], 300),
        "whole resynthesis, paper, exact": resynth(preset="paper"),
        "whole resynthesis, paper, index": resynth(**indexed),
        "whole resynthesis, paper, index, beam of 30": resynth(**indexed, beam=30),
        "whole resynthesis, paper, index, 200 best, beam of 30": resynth(**indexed, candidates=200, beam=30),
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


def long_recordings(bench: Bench, folder: Path) -> list[dict[str, object]]:
    """`unitcat resynth` as a whole command, on one minute of speech at 48 kHz played over and over."""
    minute = resample(from_pcm(bench.held_out("test").pcm[: 60 * 16000]), 16000, 48000)
    bench.voice().save(folder / "voice")
    command = [
        *UNITCAT,
        "resynth",
        folder / "in.wav",
        "--voice",
        folder / "voice",
        "--out-dir",
        folder / "out",
    ]
    rows: list[dict[str, object]] = []
    for preset, minutes in MINUTES:
        write_audio(folder / "in.wav", itertools.repeat(minute, minutes), 48000)
        usage = measure(
            [*command, "--set", f"preset={preset}"], {"OMP_NUM_THREADS": 1, "OPENBLAS_NUM_THREADS": 1}
        )
        assert audio_seconds(folder / "out" / "in.wav") == 60 * minutes
        speed = round(usage.cpu_seconds / (60 * minutes), 3)
        rows.append(
            {"preset": preset, "minutes": minutes, "megabytes": usage.megabytes, "cpu_a_second": speed}
        )
    return rows


def main() -> None:
    bench = Bench("slt")
    record("frames", {"cpu_a_second": speeds(bench)})
    with tempfile.TemporaryDirectory() as folder:
        record("frames", {"long": long_recordings(bench, Path(folder))})


if __name__ == "__main__":
    main()
