"""Making listening tests and analysing them. Every rating here is made up."""

import csv
import json
import re
import warnings

import av
import numpy as np
import pytest

from unitcat import UnitcatError, UnitcatWarning
from unitcat.cli.main import main
from unitcat.dsp.audio import write_audio
from unitcat.listening.pages import make_test, read_key
from unitcat.listening.panel import Trial, read_ratings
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


@pytest.mark.parametrize("mine", ["index.html", "index.key.json"])
def test_a_file_of_the_users_is_replaced_only_by_force(here, capsys, mine):
    (here / mine).write_text("mine")
    command = ["listen", "mos", "old-way", "new-way", "-o", "index.html"]
    assert main(command) == 2 and "--force" in capsys.readouterr().err
    assert [path.read_text() for path in here.glob("*.*")] == ["mine"]
    assert main([*command, "--force"]) == 0 and read_key("index.key.json").trials == 6
    assert main([*command, "--title", "Again"]) == 0 and "Again" in (here / "index.html").read_text()


def test_merged_ratings_replace_only_an_earlier_merge(here, capsys):
    rows = [("Ann", code, 3) for code in make_test("mos", "old-way", "a.html").stimuli]
    before = write(here / "ann.csv", rows).read_bytes(), write(here / "bob.csv", rows[:1]).read_bytes()
    command = ["ratings", "a.key.json", "ann.csv", "-o"]
    for refused in (["bob.csv"], ["./ann.csv", "--force"], ["a.key.json", "--force"]):
        assert main([*command, *refused]) == 2
    assert ((here / "ann.csv").read_bytes(), (here / "bob.csv").read_bytes()) == before
    assert main([*command, "all.csv"]) == main([*command, "all.csv"]) == 0
    assert main([*command, "bob.csv", "--force"]) == 0 and len(read_ratings("bob.csv")) == 3


def test_a_phones_memo_is_taken_unless_it_has_a_converted_copy(here):
    with av.open("old-way/memo.m4a", "w") as file:
        stream = file.add_stream("aac", 16000, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 4096), np.float32), "fltp", "mono")
        frame.sample_rate = 16000
        file.mux([*stream.encode(frame), *stream.encode()])
    (here / "old-way/x.m4a").write_text("This is not sound, and x.wav is read in its place.")
    key = make_test("mos", "old-way", "a.html")
    assert [sentence for sentence, _ in key.stimuli.values()] == ["memo", "x", "y", "z"]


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
        ("ratings a.key.json joins -o joins/stimuli.csv --force", "part of the input"),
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


@pytest.mark.parametrize("again", ["zoë groß", " ZOË  GROSS", "Zoe\u0308Groß", "Ｚoë\u00a0Groß\u200b"])
def test_one_name_spelt_two_ways_is_one_listener(here, again):
    key = make_test("mos", ["old-way", "new-way"], "a.html")
    first, second = ([(name, code, 3) for code in key.stimuli] for name in ("Zoë Groß", again))
    saved_twice = [write(here / "half.csv", first[:2]), write(here / "whole.csv", second)]
    for files in (saved_twice, write(here / "typed.csv", first[:2] + second[2:])):
        with warnings.catch_warnings(action="error"):
            assert [trial.listener for trial in analyse_ratings(key, files).trials] == ["Zoë Groß"] * 6


def test_a_difference_says_when_it_is_not_that_of_the_means(here):
    key = make_test("mos", ["old-way", "new-way"], "a.html")
    rows = [(name, code, 3) for name in ("Ann", "Bob") for code in key.stimuli]
    assert "complete pairs" not in repr(analyse_ratings(key, write(here / "r.csv", rows)))
    with pytest.warns(UnitcatWarning, match="5 of the 6"):
        assert "complete pairs" in repr(analyse_ratings(key, write(here / "r.csv", rows[:-1])))


def test_a_stored_key_and_its_ratings_open_whole(tmp_path):
    """The files are laid out as by the first release, whose page let Ann and ann take the test separately."""
    (tmp_path / "a.key.json").write_text(
        '{"kind": "mos", "id": "0f", "trials": 2, "systems": ["old", "new"], '
        '"stimuli": {"s01": ["x", "old"], "s02": ["x", "new"]}}'
    )
    for number, (name, old, new) in enumerate([("Ann", 2, 4), ("ann", 1, 5)]):
        rows = f'"{name}",s02,{new},1,1\r\n"{name}",s01,{old},2,3\r\n'
        text = f"\ufefflistener,stimulus,rating,trial,plays\r\n{rows}"
        (tmp_path / f"ratings-{number}.csv").write_bytes(text.encode())
    with pytest.warns(UnitcatWarning, match="'Ann' and 'ann' count as two listeners"):
        found = analyse_ratings(tmp_path / "a.key.json", tmp_path)
    assert len(found.trials) == 4 and (found.scores["old"].mean, found.scores["new"].mean) == (1.5, 4.5)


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


PLAIN = "listener,stimulus,rating\nZoë,ay1-01-00ff,4\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace("\n", "\r"), "utf-8"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        ("sep=;\nJoin test;;\n\nRating; Listener ;STIMULUS;\n4,0;Zoë;ay1-01-00ff;\n;;;\n", "utf-8"),
        ('note,listener,stimulus,rating\n"two\nlines, one cell",Zoë,stimuli\\ay1-01-00ff.WAV," 4"', "utf-8"),
        (PLAIN + "listener,stimulus,rating\n", "utf-8"),
        (PLAIN + "\ufefflistener,stimulus,rating\n", "utf-8-sig"),
    ],
)
def test_ratings_are_read_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "r.csv").write_bytes(text.encode(encoding))
    assert read_ratings(tmp_path / "r.csv") == [Trial("Zoë", "ay1-01-00ff", 4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a header"),
        ("listener,rating\na,3", "needs a header"),
        ("listener,stimulus,rating\n", "no ratings"),
        ("listener,stimulus,rating,rating\na,b,3,4", "two columns"),
        (PLAIN + "a,b,6", "line 3: the rating"),
        (PLAIN + "a,b,nan", "line 3: the rating"),
        (PLAIN + "a,b,3,5", "line 3: there are more cells"),
        (PLAIN + ",b,3", "line 3: the listener"),
    ],
)
def test_bad_ratings_are_refused_with_the_place(tmp_path, text, message):
    (tmp_path / "r.csv").write_text(text, encoding="utf-8")
    with pytest.raises(UnitcatError, match=message):
        read_ratings(tmp_path / "r.csv")


def test_an_unrated_trial_is_left_out_with_a_warning(tmp_path):
    (tmp_path / "r.csv").write_text(PLAIN + "a,b,\n", encoding="utf-8")
    with pytest.warns(UnitcatWarning, match="line 3"):
        assert len(read_ratings(tmp_path / "r.csv")) == 1
