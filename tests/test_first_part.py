"""A new reader can run the book's first part at once: it needs no download, and builds no voice."""

import os
import subprocess
import sys

import pytest
from checkout import ROOT, route

RUN = """
import sys
from nbdev.test import test_nb
for path in sys.argv[1:]:
    assert test_nb(path, ["notest"])[0], path
"""


@pytest.mark.notebook
def test_the_chapters_run_on_an_empty_cache_and_store_nothing_there(tmp_path):
    environment = os.environ | {"UNITCAT_CACHE": str(tmp_path), "UNITCAT_DATA": ""}
    command = [sys.executable, "-c", RUN, *(ROOT / path for path in route(ROOT)[:6])]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == []
