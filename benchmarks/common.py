"""What the benchmarks share: running a command under measurement, and recording a result."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
SENTENCES = HERE / "sentences.data"
UNITCAT = [sys.executable, "-m", "unitcat"]

# A child's peak memory starts at its parent's, so a small Python stands between us and the command.
_MEASURE = """
import os, sys
_, status, used = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[2], sys.argv[2:]), 0)
megabytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
open(sys.argv[1], "w").write(f"{used.ru_utime + used.ru_stime} {megabytes}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Usage(NamedTuple):
    cpu_seconds: float
    megabytes: float  # the peak of resident memory, mapped files included
    wall_seconds: float


def measure(command: Sequence[object], environment: Mapping[str, object] | None = None) -> Usage:
    """Run `command` to its end, start-up included. Linux and macOS only."""
    variables = {**os.environ, **{name: str(value) for name, value in (environment or {}).items()}}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    with tempfile.NamedTemporaryFile("r") as report:
        words, start = (
            [sys.executable, "-S", "-c", _MEASURE, report.name, *map(str, command)],
            time.monotonic(),
        )
        subprocess.run(words, env=variables, check=True, stdout=subprocess.DEVNULL)
        cpu, megabytes = map(float, report.read().split())
    return Usage(round(cpu, 3), round(megabytes), round(time.monotonic() - start, 3))


def audio_seconds(*paths: Path) -> float:
    import soundfile

    return sum(soundfile.info(path).duration for path in paths)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.machine())


def record(name: str, results: Mapping[str, Any]) -> None:
    """Merge `results` into `results/NAME.json`, and print them."""
    path = HERE / "results" / f"{name}.json"
    earlier = json.loads(path.read_text()) if path.exists() else {}
    system = f"{platform.system()}, Python {platform.python_version()}"
    machine = f"{os.cpu_count()} cores of an {_processor()}, {system}"
    path.write_text(json.dumps({**earlier, **results, "machine": machine}, indent=1) + "\n")
    print(json.dumps(results), flush=True)
