"""What the scripts' command lines share."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from checkout import ROOT, notebooks

from unitcat.errors import UnitcatError


def new_parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"needs a whole number from 1 up, not {text!r}")
    return int(text)


def add_jobs(parser: argparse.ArgumentParser) -> None:
    default = min(os.cpu_count() or 1, 8)
    parser.add_argument("--jobs", type=_count, default=default, metavar="N", help="notebooks to run at once")


def named_notebooks(names: Sequence[Path]) -> list[Path]:
    """The book's notebooks that `names` (notebooks or folders) stand for, relative to the checkout."""
    chosen = set()
    for name in names:
        found = [path for path in notebooks(ROOT) if (ROOT / path).is_relative_to(name.resolve())]
        if not found:
            raise UnitcatError(f"{name} is not a notebook in nbs/, or a folder that holds one")
        chosen.update(found)
    return sorted(chosen)


def run(main: Callable[[], None]) -> None:
    """Call `main`; report what the user can put right without a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        main()
    except (UnitcatError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
