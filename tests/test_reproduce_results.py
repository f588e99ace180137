"""What `unitcat reproduce` recorded for every paper, and what a run may replace."""

import importlib

import matplotlib.pyplot as plt
import pytest

from unitcat import UnitcatError, book
from unitcat.evaluate.runner import CORPORA, PAPERS, Run, reproduce


@pytest.mark.parametrize("paper", PAPERS)
def test_the_recorded_results_are_a_full_run_that_gives_tables_and_figures(paper):
    chapter, results = importlib.import_module(f"unitcat.experiments.{paper}.chapter"), book.results(paper)
    assert not results["quick"] and results["corpora"] == list(CORPORA)
    tables, figures = chapter.tables(results), chapter.figures(results)
    assert tables and all(table.rows and " nan" not in str(table) for table in tables)
    assert all(len(row) == len(table.header) for table in tables for row in table.rows)
    assert figures and all(figure.axes for figure in figures.values())
    plt.close("all")


@pytest.mark.parametrize("name", ["results.json", "tables.md"])
def test_a_file_of_the_users_stops_a_run_before_it_starts(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(UnitcatError, match="--force"):
        reproduce("sakai2005", tmp_path, corpora=["no such corpus"])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_figure_that_was_changed_since_the_last_run_stops_the_next(tmp_path):
    Run([], tmp_path).write("results.json", "{}")
    (tmp_path / "beams.png").write_text("retouched")
    with pytest.raises(UnitcatError, match="beams.png"):
        reproduce("sakai2005", tmp_path, corpora=["no such corpus"])


def test_a_run_replaces_its_own_speech_the_users_by_force_and_an_input_never(tmp_path, small_voice):
    texts, speech, folder = (
        {"a": "Hello.", "b": "Hello."},
        small_voice.say("Hello."),
        tmp_path / "audio" / "x",
    )
    speeches = dict.fromkeys(texts, speech)
    for _ in range(2):
        Run([], tmp_path).listen("x", texts, speeches)
    (folder / "a.wav").unlink()
    (folder / "b.wav").write_text("mine")
    for run in (Run([], tmp_path), Run([], tmp_path, force=True, inputs=[folder])):
        with pytest.raises(UnitcatError, match="b.wav"):
            run.listen("x", texts, speeches)
        assert (folder / "b.wav").read_text() == "mine" and not (folder / "a.wav").exists()
    Run([], tmp_path, force=True).listen("x", texts, speeches)
    assert (folder / "b.wav").read_bytes() == (folder / "a.wav").read_bytes()
