"""`unitcat reproduce sakai2005`, from the command line, on a small corpus."""

import matplotlib.pyplot as plt
import pytest

from unitcat import book
from unitcat.evaluate import sakai2005


@pytest.fixture(scope="module")
def run2005(reproduced):
    return reproduced("sakai2005")


def test_2005_removes_each_cost_and_no_beam_beats_the_exact_search(run2005):
    folder, voice = run2005
    assert set(voice["removals"]) == {"all", "no-spectrum", "no-duration", "no-f0", "no-join"}
    assert voice["removals"]["no-join"]["spliced"]["mean"] > voice["removals"]["all"]["spliced"]["mean"]
    narrow, wide = (row for row in voice["beams"] if row["preselected"])
    assert narrow["excess"] > wide["excess"] == 0
    assert {path.stem for path in folder.glob("*.png")} == {"f0-layers", "beams"}


def test_the_recorded_results_are_full_runs_that_can_be_shown():
    results = book.results("sakai2005")
    assert not results["quick"] and results["corpora"] == list(sakai2005.CORPORA)
    assert all(len(row) == len(table.header) for table in sakai2005.tables(results) for row in table.rows)
    assert all(figure.axes for figure in sakai2005.figures(results).values())
    plt.close("all")
