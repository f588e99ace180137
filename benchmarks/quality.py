"""The scores of each voice and engine, by an outside judge. These sentences are for reporting only.

    python benchmarks/quality.py --judge COMMAND --open PROMPTS [SYSTEM ...]

COMMAND is called as `COMMAND PROMPTS FOLDER`, with `--natural FOLDER` added where there are recordings to
compare with. PROMPTS is a transcript of sentences from outside the corpus. Writes results/quality.json.
"""

import argparse
import shlex
import tempfile
from pathlib import Path
from typing import Any

from common import record

from unitcat.corpus.layout import read_prompts
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.runner import Run

SYSTEMS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "slt": ("slt", "best", {}),
    "bdl": ("bdl", "best", {}),
    "slt-paper": ("slt", "paper", {}),
    "slt-frames": ("slt", "best", {"engine": "frames"}),
    "slt-clt": ("slt", "best", {"engine": "clt"}),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("systems", nargs="*", default=list(SYSTEMS), metavar="SYSTEM")
    parser.add_argument("--judge", required=True)
    parser.add_argument("--open", required=True)
    arguments = parser.parse_args()
    for system in arguments.systems:
        corpus, preset, options = SYSTEMS[system]
        bench, scores = Bench(corpus), {}
        natural = f"{arguments.judge} --natural {shlex.quote(str(bench.test.takes[0].audio.parent))}"
        sets = {
            "test": (bench.texts("test"), natural),
            "open": (read_prompts(arguments.open), arguments.judge),
        }
        for name, (texts, judge) in sets.items():
            speeches = {id: bench.voice(preset).say(text, **options) for id, text in texts.items()}
            with tempfile.TemporaryDirectory() as folder:
                scores[name] = Run([bench], Path(folder), judge=judge).listen(name, texts, speeches)
        record("quality", {system: scores})


if __name__ == "__main__":
    main()
