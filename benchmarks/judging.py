"""What the benchmarks that score speech share: the judge, and the sentences that settings are chosen on."""

import argparse
import itertools
import shlex
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from common import SENTENCES

from unitcat import Speech
from unitcat.corpus.layout import read_prompts
from unitcat.evaluate.bench import Bench
from unitcat.evaluate.runner import Run, judge_folder
from unitcat.evaluate.scoring import OWN_JUDGE, chosen_judge, score


def add_judge(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--judge", metavar="COMMAND", help="a program to use in place of `unitcat score`")


def judge_of(arguments: argparse.Namespace) -> str:
    return chosen_judge(arguments.judge) or sys.exit("this needs the judge extra, or --judge COMMAND")


def tuning_texts(bench: Bench) -> dict[str, str]:
    """The 40 tuning sentences, and 60 of our own."""
    return bench.texts("tune") | dict(itertools.islice(read_prompts(SENTENCES).items(), 60))


def scored(
    judge: str, texts: Mapping[str, str], speeches: Mapping[str, Speech], natural: Path | None
) -> dict[str, Any]:
    """The judge's means, with the distance if there are `natural` recordings."""
    with tempfile.TemporaryDirectory() as scratch:
        Run([], Path(scratch)).listen("speech", texts, speeches)
        folder = Path(scratch, "audio", "speech")
        if judge != OWN_JUDGE:
            return judge_folder(
                f"{judge} --natural {shlex.quote(str(natural))}" if natural else judge, folder
            )
        summary = score(texts, folder, natural=natural).summary()
    means = {key: round(found["mean"], 2) for key, found in summary.items()}
    intervals = {key: [round(end, 2) for end in found["interval"]] for key, found in summary.items()}
    return {"n": len(texts), **means, "intervals": intervals}
