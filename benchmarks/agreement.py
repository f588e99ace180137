"""Whether `unitcat score` agrees with another program that scores the same speech.

    python benchmarks/agreement.py --judge COMMAND

COMMAND is called as `COMMAND --natural FOLDER PROMPTS FOLDER`. Writes results/agreement.json.
"""

import argparse

from common import record
from judging import scored

from unitcat.evaluate.bench import Bench
from unitcat.evaluate.scoring import OWN_JUDGE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--judge", required=True, metavar="COMMAND")
    judges, bench = {"ours": OWN_JUDGE, "outside": parser.parse_args().judge}, Bench("slt")
    texts, natural = bench.texts("test"), bench.test.takes[0].audio.parent
    for preset in ("best", "paper"):
        speeches = {id: bench.voice(preset).say(text) for id, text in texts.items()}
        record(
            "agreement", {preset: {name: scored(j, texts, speeches, natural) for name, j in judges.items()}}
        )


if __name__ == "__main__":
    main()
