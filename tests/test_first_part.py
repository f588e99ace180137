"""A new reader can run the book's first part at once: it needs no download, and builds no voice."""

import os
import subprocess
import sys

import pytest
from checkout import ROOT, route
from test_notebooks import RUN

CHAPTERS = route(ROOT)[:6]


@pytest.mark.notebook
@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.as_posix())
def test_a_chapter_runs_on_an_empty_cache_and_stores_nothing_there(path, tmp_path):
    environment = os.environ | {"UNITCAT_CACHE": str(tmp_path), "UNITCAT_DATA": ""}
    done = subprocess.run(
        [sys.executable, "-c", RUN, str(ROOT / path)], capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == []
