"""Run notebooks, each in a kernel of its own."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil
from cells import code_cells, read_notebook, split_directives
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from unitcat.errors import UnitcatError

_SKIP = "skip-execution"
_LONG_WAIT = 10  # seconds, beyond which the text should warn the reader


def kernel_environment(root: Path) -> dict[str, str]:
    """One thread a kernel, this interpreter's commands, and the package that lies beside the notebooks."""
    environment = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    environment |= os.environ
    for name, first in [("PATH", Path(sys.executable).parent), ("PYTHONPATH", root)]:
        environment[name] = os.pathsep.join(filter(None, [str(first), environment.get(name)]))
    environment.pop("MPLBACKEND", None)  # any other backend would keep figures out of the notebook
    return environment


def _clock(client: NotebookClient, kernel: Any) -> dict[int, float]:
    """A table that will hold the CPU seconds of each cell, by its place, as `client` runs it."""
    seconds: dict[int, float] = {}

    def record(cell_index: int, **_: Any) -> None:
        used = sum(psutil.Process(kernel.provisioner.pid).cpu_times()[:4])
        seconds[cell_index] = used - sum(seconds.values())

    client.on_cell_executed = record
    return seconds


def _timing(seconds: dict[int, float]) -> str:
    long = "".join(f"; cell {place + 1} took {s:.0f}" for place, s in seconds.items() if s > _LONG_WAIT)
    return f"{sum(seconds.values()):.0f} CPU seconds{long}"


def execute(root: Path, path: Path) -> NotebookNode:
    """The notebook `root / path` with fresh outputs. Its file is left as it is."""
    notebook = read_notebook(root / path)
    for cell in code_cells(notebook):
        directives = split_directives(cell.source)[0]
        skipped = "notest" in directives or directives.get("eval") == "false"
        cell.update(outputs=[], metadata={"tags": [_SKIP]} if skipped else {})
    # With no folders to look in, "python3" means this interpreter, whatever kernels the user has installed.
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=kernel,
        skip_cells_with_tag=_SKIP,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
    )
    seconds = _clock(client, kernel)
    try:
        client.execute(cwd=str((root / path).parent), env=kernel_environment(root), cleanup_kc=True)
    except (CellExecutionError, DeadKernelError) as error:
        plain = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        raise UnitcatError(f"{path.as_posix()} failed:\n{plain}") from error
    for cell in code_cells(notebook):  # standard error holds progress bars and this machine's paths
        cell.update(metadata={}, outputs=[out for out in cell.outputs if out.get("name") != "stderr"])
    print(f"ran {path.as_posix()} in {_timing(seconds)}", flush=True)
    return notebook


def execute_all(root: Path, paths: Sequence[Path], jobs: int) -> Iterator[tuple[Path, NotebookNode]]:
    """Each path with its executed notebook, `jobs` at a time. The first failure stops the rest."""
    with ThreadPoolExecutor(jobs) as pool:
        try:
            yield from zip(paths, pool.map(lambda path: execute(root, path), paths), strict=True)
        finally:
            pool.shutdown(cancel_futures=True)
