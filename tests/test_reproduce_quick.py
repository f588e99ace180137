"""Every `unitcat reproduce --quick` runs to its end on the real corpora, where they are at hand."""

import json

import pytest

from unitcat import UnitcatError
from unitcat.cli.main import main
from unitcat.corpus.sources import find_corpus
from unitcat.evaluate.runner import PAPERS


@pytest.mark.parametrize("paper", PAPERS)
def test_a_quick_run_on_slt(paper, tmp_path):
    try:
        find_corpus("slt", download=False)
    except UnitcatError:
        pytest.skip("needs SLT")
    assert main(["reproduce", paper, "--quick", "--corpus", "slt", "-o", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["corpora"] == ["slt"]
    tables = (tmp_path / "tables.md").read_text(encoding="utf-8")
    assert "|" in tables and " nan" not in tables and list(tmp_path.glob("*.png"))
