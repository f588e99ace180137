"""What the first release's `reproduce` saved can still be tabulated and drawn. Never remake the archive."""

import importlib
import json
import tarfile
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ARCHIVE = Path(__file__).parent / "data" / "results-first-release.tar.xz"


@pytest.mark.parametrize(
    ("paper", "figure_in_a_table"),
    [
        ("sakai2005", "29.97"),
        ("sakai2011", "29.21 (1.92)"),
        ("vepa2003", "0.966"),
        ("akamine1998", "29.18"),
        ("hirai2004", "0.200"),
    ],
)
def test_stored_results_give_their_tables_and_figures(paper, figure_in_a_table):
    with tarfile.open(ARCHIVE) as archive:
        results = json.load(archive.extractfile(f"{paper}.json"))
    chapter = importlib.import_module(f"unitcat.experiments.{paper}.chapter")
    text = " ".join("".join(map(str, chapter.tables(results))).split())
    assert figure_in_a_table in text
    figures = chapter.figures(results)
    assert figures and all(figure.axes for figure in figures.values())
    plt.close("all")
