"""Build time, memory and speaking speed at ten times SLT, beside those at its own size.

    python benchmarks/scale.py

The larger corpus is ten copies of SLT, each played at a slightly different speed, with its labels
stretched to match. Both builds run in one process from an empty cache. Writes results/scale.json.
"""

import statistics
import tempfile
from pathlib import Path

import soxr
from common import SENTENCES, UNITCAT, audio_seconds, measure, record

import unitcat
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.dsp.audio import read_audio, write_audio

STRETCHES = [1.0, 0.99, 1.01, 0.98, 1.02, 0.97, 1.03, 0.96, 1.04, 0.95]


def add_copy(folder: Path, number: int) -> None:
    stretch = STRETCHES[number]
    for take in read_corpus("slt").takes:
        assert take.label, "the corpus must have its lab folder"
        samples, rate = read_audio(take.audio)
        path = folder / f"{take.id}_{number}.wav"
        write_audio(path, soxr.resample(samples, rate, rate * stretch), rate)
        path.with_suffix(".txt").write_text(take.text)
        rows = [line.split() for line in take.label.read_text().partition("#")[2].strip().splitlines()]
        lines = [f"{float(end) * stretch:.5f} 125 {phone}" for end, _, phone in rows]
        path.with_suffix(".lab").write_text("\n".join(["#", *lines, ""]))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, results = Path(name), {}
        (scratch / "text.txt").write_text("\n".join(read_prompts(SENTENCES).values()))
        for copies, new in [(1, range(1)), (10, range(1, 10))]:
            for number in new:
                add_copy(scratch / "corpus", number)
            voice = scratch / f"{copies}.voice"
            build = [*UNITCAT, "build", scratch / "corpus", "-o", voice, "--jobs", "1"]
            used = measure(build, {"UNITCAT_CACHE": scratch / f"cache-{copies}"})
            results[copies] = {
                "hours": round(unitcat.load(voice).report.seconds / 3600, 2),
                "build": used._asdict(),
            }

        speeds: dict[int, list[float]] = {copies: [] for copies in results}
        for copies in [*results] * 3:
            say = [*UNITCAT, "say", "--voice", scratch / f"{copies}.voice", "-f", scratch / "text.txt"]
            used = measure([*say, "-o", scratch / "out.wav"])
            speeds[copies].append(audio_seconds(scratch / "out.wav") / used.cpu_seconds)
        for copies, runs in speeds.items():
            results[copies]["audio_per_cpu_second"] = round(statistics.median(runs))
        record("scale", {str(copies): result for copies, result in results.items()})


if __name__ == "__main__":
    main()
