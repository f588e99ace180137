"""Text that markup has cut into runs is read as one text."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitcat.documents.tokens import Run, Token
from unitcat.text._runs import normalize_runs
from unitcat.text.normalize import normalize

PAUSE = Token("", silence=1)


def loud(text):
    return Run(text, emphasis=1)


def fixed(text, reading):
    return Run(text, tokens=[Token(word) for word in reading.split()])


def read(pieces):
    return list(normalize_runs(Run(piece) if isinstance(piece, str) else piece for piece in pieces))


@pytest.mark.parametrize(
    ("pieces", "expected"),
    [
        (["Dr. ", "Jones"], "doctor jones"),
        ([loud("Dr."), " Jones"], "DOCTOR jones"),
        ([loud("$5"), " million"], "FIVE million DOLLARS"),
        (["$", loud("1")], "ONE dollar"),
        (["5 ", loud("km"), "."], "five KILOMETERS."),
        (["May ", loud("5"), ", 2020"], "may FIFTH twenty twenty"),
        ([loud("5"), " May"], "the FIFTH of may"),
        (["un", loud("believ"), "able"], "UNBELIEVABLE"),
        ([loud("Ann"), "'s hat"], "ANN'S hat"),
        (["Dr. ", fixed("Smyth", "smith"), " is in"], "doctor smith is in"),
        ([fixed("Dr.", "doctor"), " Li"], "doctor li"),
        ([fixed("Mane", "main"), " St. is shut"], "main street is shut"),
        (["5 ", fixed("m", "metres"), "."], "five metres."),
        ([fixed("1", "one"), " km"], "one kilometer"),
        (["$", fixed("5.50", "five fifty"), " million"], "five fifty million dollars"),
        ([fixed("1", "one"), " May"], "one may"),
        ([fixed("3", "three"), "-", fixed("4", "four"), " kg"], "three to four kilograms"),
        ([fixed("A", "x"), fixed("B", "y"), "z"], "x y z"),
        ([fixed("W3C", "the consortium"), "'s rules"], "the consortium's rules"),
        (["Mr. ", fixed("Nguyen", "win"), "?"], "mister win?"),
        (["a ", fixed("darn", ""), ", cat"], "a, cat"),
        (["5", PAUSE, "km"], "five| kilometers"),
        (["Step 3", PAUSE, "March on"], "step three| march on"),
        (["Stop", PAUSE, ". Go"], "stop.| go"),
        (["Elm Dr.", Token("", "."), "Smith"], "elm drive. smith"),
    ],
)
def test_rules_see_across_runs(pieces, expected):
    said = [(t.text.upper() if t.emphasis else t.text) + t.mark + "|" * bool(t.silence) for t in read(pieces)]
    assert " ".join(said) == expected


def test_a_paragraph_opens_at_the_next_word():
    tokens = read(["one", Token("", ".", paragraph=True), " ", PAUSE, "two three"])
    assert [token.paragraph for token in tokens] == [False, True, False]


@pytest.mark.parametrize("text", ["It rains. ", "and so on ", "7 "])
def test_endless_runs_stream(text):
    assert len(list(itertools.islice(normalize_runs(itertools.repeat(Run(text))), 50))) == 50


PHRASES = """Dr. Li|$5 million|on Feb. 2, 1999|at 9:05 a.m.|12 kg|Henry VIII|"Why?" she said.|3-4
|It ended. Then|www.example.org|(see p. 7)|Zoë's|2½ cups|No. 5|the U.S. Army|well...|Stop!"""
TEXTS = st.lists(st.sampled_from(PHRASES.split("|")), min_size=1, max_size=6).map(" ".join)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(TEXTS, st.lists(st.integers(0, 60), max_size=6))
def test_where_the_runs_are_cut_changes_no_word(text, cuts):
    edges = itertools.pairwise([0, *sorted(cuts), None])
    tokens = read(Run(text[start:end], emphasis=k % 2) for k, (start, end) in enumerate(edges))
    assert [(t.text, t.mark) for t in tokens] == [(t.text, t.mark) for t in normalize(text)]


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from([*"$-/:.,'%s1 ", "77", "km", "May ", "Dr. ", "@a.org", "th", "{", "}", PAUSE])
        | st.sampled_from(["1", "25", "Ann", "m", ""]).map(lambda text: fixed(text, "zebra")),
        max_size=8,
    )
)
def test_no_fixed_word_or_break_is_lost_or_doubled(pieces):
    tokens = read(pieces)
    assert sum(t.text.startswith("zebra") for t in tokens) == sum(isinstance(p, Run) for p in pieces)
    assert sum(t.silence or 0 for t in tokens) == pieces.count(PAUSE)
    assert not any(t.text.startswith(("smith", "thing")) for t in tokens)
