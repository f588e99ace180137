"""The judge's scores of each voice and engine. These sentences are for reporting only.

    python benchmarks/quality.py [--judge COMMAND] [--open PROMPTS] [SYSTEM ...]

PROMPTS is a transcript of sentences from outside the corpus, by default open-sentences.data.
Writes results/quality.json.
"""

import argparse
from typing import Any

from common import HERE, record
from judging import add_judge, judge_of, scored

from unitcat.corpus.layout import read_prompts
from unitcat.evaluate.bench import Bench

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
    add_judge(parser)
    parser.add_argument("--open", default=HERE / "open-sentences.data")
    arguments = parser.parse_args()
    judge = judge_of(arguments)
    for system in arguments.systems:
        corpus, preset, options = SYSTEMS[system]
        bench, scores = Bench(corpus), {}
        sets = {
            "test": (bench.texts("test"), bench.test.takes[0].audio.parent),
            "open": (read_prompts(arguments.open), None),
        }
        for name, (texts, natural) in sets.items():
            speeches = {id: bench.voice(preset).say(text, **options) for id, text in texts.items()}
            scores[name] = scored(judge, texts, speeches, natural)
        record("quality", {system: scores})


if __name__ == "__main__":
    main()
