"""Text that only resembles markup keeps its words, and the shortcuts of the front end change nothing."""

import itertools
import re
import subprocess
import sys

import pytest
from test_documents import heard

from unitcat import UnitcatError, UnitcatWarning
from unitcat.documents import ssml
from unitcat.text.frontend import utterances
from unitcat.text.lexicon import Lexicon
from unitcat.text.normalize import _GAP, _USUAL_GAP


def last_word(text, **options):
    return list(utterances(text, **options))[-1].words[-1]


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Use the <table> tag and a <p> tag.", "use the table tag and a p tag"),
        ("Replace <source> with <section>.", "replace source with section"),
        ("Return a List<U> here.", "return a list u here"),
        ("It is <b> very </b> hot <br> today.", "it is very** hot, today"),
        ("[Ann]: Hello.\n[Bob]: Yes.", "ann, hello / bob, yes"),
        ("It is [new](and improved).", "it is, new, and improved"),
        ('See [this](top "The top") and [that](my file.md).', "see this and that"),
        ("He won![1][2] Then he left.", "he won / then he left"),
        ("Use X.Y.Z.dev0 or 3.x now.", "use x y z dev zero or three dot x now"),
        ("Ask J.K.Rowling to run ./go now.", "ask j k rowling to run dot slash go now"),
        ("Li (b. 1950) dug c. 1970.", "li, born nineteen fifty, dug circa nineteen seventy"),
        ("Pick a. 100, b. 200", "pick a / one hundred, b / two hundred"),
        ("If x<y and y>z", "if x less than y and y greater than z"),
        ("AT&T is AT HOME", "a t and t is at home"),
        ("Ask Mrs. I. Smith.", "ask missus i smith"),
        ("Take Route 66 W now.", "take route sixty six w now"),
        ("My mother-in-\nlaw's day-to-\nday self-in-\nterest", "my mother in law's day to day self interest"),
        ("It is 1.500 euros.", "it is one thousand five hundred euros"),
        ("Pay 2.000-3.000 euros a year.", "pay two thousand to three thousand euros a year"),
        ("It is 1.859 euros a liter.", "it is one point eight five nine euros a liter"),
    ],
)
def test_plain_text(text, expected):
    assert heard(text) == expected


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Set <your-key> in a List<String>.", "set your key in a list string"),
        ("Open the <script> tag. Then <kbd>go</kbd>.", "open the script tag / then go"),
        ("So\n\n$$\nx^2\n$$\n\nit costs $5 {% include a.html %}", "so // it costs five dollars"),
        ("A day-to-\nday job", "a day to day job"),
        ("It fell in 1990<sup>12</sup> too.", "it fell in nineteen ninety too"),
    ],
)
def test_markdown(text, expected):
    assert heard(text, format="markdown") == expected


def test_braces_that_hold_no_phones_do_not_stop_a_document():
    with pytest.warns(UnitcatWarning, match="read as text"):
        assert heard("<p>Say {OK GO NOW} or {K AE1 T}", format="html") == "say ok go now or k-ae-t"


@pytest.mark.parametrize(
    "text, phones",
    [
        ("Résumé", "r eh z ax m ey"),
        ("We re\u0301sume\u0301s", "r eh z ax m ey z"),
        ("To **exposé**", "eh k s p ow z ey"),
        ("<speak>A ROSÉ</speak>", "r ow z ey"),
        ("The pâté's", "p aa t ey z"),
        ("A café rose", "r ow z"),
        ("It is ₩500", "w aa n"),
        ("It is 50,000 won", "w aa n"),
        ("It is 3 billion won", "w aa n"),
        ("The class of 2000 won", "w ah n"),
        ("Number 7 won", "w ah n"),
        ("Take ξ", "z ay"),
        ("President Xi", "sh iy"),
        ("Take μ", "m y uw"),
        ("Take η", "ey t ax"),
        ("Take τ", "t aw"),
    ],
)
def test_a_sign_or_an_accent_tells_the_sound(text, phones):
    assert " ".join(last_word(text).phones) == phones


def test_the_users_lexicon_outranks_a_sign():
    assert last_word("₩500", lexicon=Lexicon({"won": "W AO1 N"})).phones == ("w", "ao", "n")


def test_no_emphasis_takes_the_accent_away():
    words = [last_word(f"A red {text}!") for text in ("dog", '<emphasis level="none">dog</emphasis>')]
    assert [bool(word.syllables[0].accent) for word in words] == [True, False]


def test_a_long_comment_is_read_up_to_the_limit(monkeypatch):
    document = "<speak>One <!--" + "a b\n" * 20_000 + "--> two</speak>"
    assert heard(document) == "one two"
    monkeypatch.setattr(ssml, "MAX_TAG_BYTES", 50_000)
    with pytest.raises(UnitcatError, match="at most 50,000 bytes"):
        heard(document)


def test_the_usual_gaps_are_those_of_the_full_pattern():
    for text in map("".join, itertools.product('aZ5 ,.?!"-', repeat=4)):
        for place in range(5):
            if usual := _USUAL_GAP.match(text, place):
                assert usual[0] == re.compile(_GAP).match(text, place)[0], text


def test_ordinary_words_load_neither_rules_nor_readers():
    code = "import sys, unitcat.text.frontend as f; list(f.utterances('We fly, too.')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    late = ["text.rules", "text._runs", "text._languages", "language._notation"]
    assert not {f"unitcat.{name}" for name in late} & set(loaded)
