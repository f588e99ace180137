"""Making listening tests and analysing them. Every rating here is made up."""

import csv
import json
import re

import numpy as np
import pytest

from unitcat import UnitcatError, UnitcatWarning
from unitcat.cli.main import main
from unitcat.dsp.audio import write_audio
from unitcat.listening.pages import make_test, read_key
from unitcat.listening.report import analyse_ratings
from unitcat.listening.statistics import estimate_mean


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Two systems of three sentences, and a folder of joins."""
    monkeypatch.chdir(tmp_path)
    names = [f"{system}/{sentence}" for system in ("old-way", "new-way", "joins") for sentence in "xyz"]
    for number, name in enumerate(names, 1):
        write_audio(f"{name}.wav", 0.1 * np.sin(np.arange(800) * number / 20), 16000)
    rows = [f"{n},s,Fly.,fly,0.01,0.04,{end}\n" for n, end in zip("xyz", ["best", "", "worst"], strict=True)]
    header = "stimulus,sentence,text,word,word_start,word_end,anchor\n"
    (tmp_path / "joins/stimuli.csv").write_text(header + "".join(rows))
    return tmp_path


def write(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("listener", "stimulus", "rating"), *rows])
    return path


@pytest.mark.parametrize("kind", ["mos", "ab"])
def test_the_page_names_no_system_or_file_and_is_the_same_each_time(here, kind):
    key = make_test(kind, ["old-way", "new-way"], "a.html")
    page = (here / "a.html").read_text(encoding="utf-8")
    assert not re.search(r"old-way|new-way|\.wav|https?:", page)
    data = json.loads(re.search(r'application/json">(.*?)</script>', page)[1])
    assert list(data["stimuli"]) == sorted(key.stimuli)  # nor does their order tell
    assert make_test(kind, ["old-way", "new-way"], "a.html") == key == read_key("a.key.json")


def test_the_key_of_another_test_is_replaced_only_by_force(here):
    first = make_test("mos", "old-way", "a.html")
    page = (here / "a.html").read_bytes()
    with pytest.raises(UnitcatError, match="another test"):
        make_test("mos", "new-way", "a.html")
    assert read_key("a.key.json") == first and (here / "a.html").read_bytes() == page
    assert make_test("mos", "new-way", "a.html", force=True).systems == ["new-way"]


def test_sentences_can_be_chosen(here):
    for options, expected in [({"only": "[yz]"}, "yz"), ({"count": 2}, "xy"), ({"count": 9}, "xyz")]:
        key = make_test("mos", "old-way", "a.html", force=True, **options)
        assert [sentence for sentence, _ in key.stimuli.values()] == list(expected)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("listen abx old-way new-way", "did you mean ab"),
        ("listen ab old-way", "at least two"),
        ("listen ab old-way ./old-way", "twice"),
        ("listen mos nowhere", "not a folder"),
        ("listen mos .", "no sound files"),
        ("listen mos old-way -n 0", "count must"),
        ("listen mos old-way --only q*", "matches"),
        ("listen mos old-way -o old-way/x.wav", "must end in .html"),
        ("listen join old-way", "no stimuli.csv"),
        ("ratings joins/stimuli.csv joins", "not the key"),
        ("ratings a.key.json joins -o joins/stimuli.csv", "exists"),
    ],
)
def test_mistakes_get_one_line_and_write_nothing(here, capsys, command, message):
    assert main(command.split()) == 2
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1 and not list(here.glob("*.*"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("worst", "", "one anchor"),
        ("0.04", "9", "shorter"),
        ("0.01", "soon", "times"),
        ("y,s", "q,s", "no sound"),
    ],
)
def test_a_bad_table_of_joins_is_explained(here, old, new, message):
    table = here / "joins/stimuli.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(UnitcatError, match=message):
        make_test("join", "joins", "a.html")


def test_a_file_saved_twice_counts_once_and_a_shared_name_is_refused(here):
    key = make_test("mos", ["old-way", "new-way"], "a.html")
    rows = [("Ann", code, 4 if system == "new-way" else 2) for code, (_, system) in key.stimuli.items()]
    half, whole = write(here / "half.csv", rows[:2]), write(here / "whole.csv", rows)
    for files in ([half, whole], [whole, half, whole], here):
        found = analyse_ratings(key, files)
        assert len(found.trials) == 6 and found.pairs["old-way", "new-way"].mean == -2
    with pytest.warns(UnitcatWarning, match="2 of the 6"):
        assert "one listener" in repr(analyse_ratings(key, half))
    for bad, message in [
        ([(*rows[0][:2], 5)], "rename one listener"),
        (rows + rows, "doubled"),
        ([("Ann", "s0", 3)], "not in this key"),
    ]:
        with pytest.raises(UnitcatError, match=message):
            analyse_ratings(key, [whole, write(here / "bad.csv", bad)])


def test_the_merged_file_holds_no_formula_and_reads_back(here):
    key = make_test("ab", {"=old": "old-way", "@new": "new-way"}, "a.html")
    codes = [code for code, (_, first, _) in key.stimuli.items() if first == "@new"]
    found = analyse_ratings(key, write(here / "r.csv", [("+1", code, 1) for code in codes]))
    found.save("all.csv")
    cells = [
        cell for row in csv.reader((here / "all.csv").read_text("utf-8-sig").splitlines()) for cell in row
    ]
    assert {"'+1", "'=old", "'@new"} <= set(cells) and not any(cell[0] in "=+-@" for cell in cells)
    assert analyse_ratings(key, "all.csv").pairs == found.pairs and found.pairs["=old", "@new"].mean == 0


def test_inconsistent_listeners_are_left_out_of_the_scores_of_joins(here):
    key = make_test("join", "joins", "a.html", repeats=1)
    given = {"steady": [5, 3, 1, 5], "also": [4, 3, 2, 4], "erratic": [1, 1, 5, 4], "asleep": [3, 3, 3, 3]}
    rows = [(who, name, r) for who, ratings in given.items() for name, r in zip("xyzx", ratings, strict=True)]
    found = analyse_ratings(key, write(here / "r.csv", rows))
    assert {name: e.mean for name, e in found.scores.items()} == {"x": 4.5, "y": 3, "z": 1.5}
    assert found.panels["s"][:3] == (4, 2, 0) and "4.50" in repr(found)


def test_estimates_claim_little_from_little():
    assert estimate_mean(np.full((2, 2), np.nan)).n == 0
    assert estimate_mean(np.ones((1, 2))).p == 0.5
    sweep = estimate_mean(np.ones((2, 2)), choices=True)
    assert sweep.p == 0.125 and sweep.low == pytest.approx(0.025**0.25) and sweep.high == 1
    table = np.random.default_rng(0).normal(size=(4, 6))
    gapped = np.pad(table, 1, constant_values=np.nan)
    assert estimate_mean(gapped) == pytest.approx(estimate_mean(table))
