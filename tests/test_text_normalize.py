"""Written text becomes the right words and sentences, kind by kind."""

import contextlib
import itertools
import tracemalloc

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.frontend import MAX_SENTENCE_WORDS, transcript, utterances
from unitcat.text.phones import PHONEMES

READINGS = """
# money
$1 | one dollar
$7.05 or $0.99 | seven dollars and five cents or ninety nine cents
£12,000.00 | twelve thousand pounds
€3.2 billion | three point two billion euros
$40k-50k | forty thousand to fifty thousand dollars
a $20 fine | a twenty dollar fine
15 USD/month | fifteen dollars per month
# times
at 11:00 | at eleven o'clock
7:08 P.M. on Friday | seven oh eight p m on friday
9am-5pm | nine a m to five p m
23:59 | twenty three fifty nine
# dates and years
Aug. 22nd, 1902 | august twenty second nineteen oh two
on 1 April 2006 | on the first of april two thousand six
1999-12-31 | december thirty first nineteen ninety nine
we may 2 | we may two
from 1939–1945 | from nineteen thirty nine to nineteen forty five
1800 soldiers | one thousand eight hundred soldiers
the 1760s and ’20s | the seventeen sixties and twenties
# other numbers
her 103rd | her one hundred third
9,000,017 | nine million seventeen
0.075 | zero point zero seven five
−12.5 | minus twelve point five
2½ or 5/8 | two and a half or five eighths
version 2.10.1 | version two point ten point one
(212) 555-0100 | two one two five five five zero one zero zero
6 × 7 = 42 | six times seven equals forty two
Edward VII, Part II | edward the seventh part two
# units
1 kg and 2 lbs | one kilogram and two pounds
70mph | seventy miles per hour
-8°F | minus eight degrees fahrenheit
0.5 % | zero point five percent
a 3-ft pole | a three foot pole
4 in a box | four in a box
# abbreviations and acronyms
Prof. Lee vs. Mrs Day | professor lee versus missus day
St. Anne lives at 9 Oak Dr. | saint anne lives at nine oak drive
pens, ink, etc. | pens ink et cetera
i.e. No. 7 | that is number seven
the BBC's DVDs | the b b c's d v d's
UNESCO and the U.N. | unesco and the u n
DO NOT FEED US | do not feed us
a US base | a u s base
R&D | r and d
# the web
ann@example.org | ann at example dot org
see http://www.example.com/faq. | see w w w dot example dot com slash f a q
notes.txt | notes dot t x t
j.k@example.org | j dot k at example dot org
# typography
‘It’s Chloë’s,’ he said | it's chloe's he said
the ﬁrst ｗｏｒｄ | the first word
hy\u00adphen\u00a0here | hyphen here
**very** _good_ | very good
the girls' half-eaten pie | the girls half eaten pie
"""
CASES = [line.split(" | ") for line in READINGS.splitlines() if " | " in line]


def sentences(text, **options):
    return [utterance.text for utterance in utterances(text, **options)]


@pytest.mark.parametrize(("text", "words"), CASES)
def test_reading(text, words):
    assert sentences(text) == [words]
    assert transcript(text).text == words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ask Dr. Li. She knows.", ["ask doctor li", "she knows"]),
        ("It ends at 6 p.m. We eat then.", ["it ends at six p m", "we eat then"]),
        ("The U.S. Navy left the U.K. It rained.", ["the u s navy left the u k", "it rained"]),
        ("By E. M. Forster. Good.", ["by e m forster", "good"]),
        ('"Who?" she asked. "Me!"', ["who she asked", "me"]),
        ("yes. no? fine", ["yes", "no", "fine"]),
        ("She said no. 4 left.", ["she said no", "four left"]),
        (
            "A Title\nThe text is wrapped at\n5\nkm.\n\nnext",
            ["a title", "the text is wrapped at five kilometers", "next"],
        ),
        ("- eggs\r\n- milk", ["eggs", "milk"]),
    ],
)
def test_sentence_ends(text, expected):
    assert sentences(text) == expected
    assert sentences(text.splitlines(keepends=True)) == expected


def test_a_sentence_without_end_is_cut_and_loses_nothing():
    text = " ".join(["the dog ran to the gate and"] * 50)
    pieces = list(utterances(text))
    assert " ".join(piece.text for piece in pieces) == text
    assert all(10 <= len(piece.words) <= MAX_SENTENCE_WORDS for piece in pieces)
    assert [piece.words[-1].tone for piece in pieces] == ["L-H%"] * (len(pieces) - 1) + ["L-L%"]


@pytest.mark.parametrize("line", ["It rained all day.\n", "and on it went with no stop at all\n"])
def test_memory_does_not_grow_with_the_text(line):
    def peak(count):
        tracemalloc.start()
        try:
            assert sum(len(u.words) for u in utterances(itertools.repeat(line, count))) == count * len(
                line.split()
            )
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(4000) < peak(300) + 250_000  # Python itself keeps up to 2,000 freed tuples of a size


def test_a_finished_line_is_spoken_before_the_next_is_read():
    lines = iter(["Off we go.\n", "Later.\n"])
    assert next(utterances(lines)).text == "off we go"
    assert next(lines) == "Later.\n"


@pytest.mark.parametrize("text", ["", " \n\t", "?!… --", "\ue000", "\ufffd。" * 2000, []])
def test_nothing_to_speak(text):
    with pytest.raises(UnitcatError, match="nothing to speak"):
        sentences(text)


def test_what_is_skipped_is_named_once():
    with pytest.warns(UnitcatWarning, match=r"'\\ue000', '\ufffd'$") as caught:
        assert sentences("Hello \ue000. Party \ufffd \ue000!") == ["hello", "party"]
    assert len(caught) == 1


def test_a_transcript_in_another_script_is_not_taken_for_english():
    assert transcript("Ask Иван about it.").text == "ask ivan about it"
    with pytest.raises(UnitcatError, match="name the language"):
        transcript("Привет, как дела?")


def test_token_length_limit():
    assert len(transcript("7" * 1000).words) == 1000
    with pytest.raises(UnitcatError, match="over 1000 characters"):
        sentences("see " + "a" * 1001)


FRAGMENTS = "a A I V X x s m in am St Dr No May e th US www com AH0 K"
PIECES = [*"0123456789 .,:;-/'\"$€%°#@&()[]{}<>*+=_^~?!\n", *FRAGMENTS.split()]
PIECES += ["1984", "00", "12", " ", " ", "://", "é", "½", "²", "µ", "—", "•", "km", "Ω", "'s", "'S"]


@pytest.mark.filterwarnings("ignore::unitcat.errors.UnitcatWarning")
@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.text(st.characters(), max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
@example("\ud800 x")
def test_any_text_gives_speakable_words_or_a_clear_error(text):
    with contextlib.suppress(UnitcatError):
        for utterance in [*utterances(text), transcript(text)]:
            assert utterance.words[-1].tone
            assert any(s.accent for word in utterance.words for s in word.syllables)
            for word in utterance.words:
                assert word.text == word.text.lower() and len(word.text.split()) == 1
                assert word.phones and set(word.phones) <= set(PHONEMES[1:])


@pytest.mark.filterwarnings("ignore::unitcat.errors.UnitcatWarning")
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([p for p in PIECES if p not in "{}"]), max_size=10).map("".join))
def test_no_rule_swallows_its_neighbours(text):
    words = transcript(f"before {text} after").text.split()
    assert (words[0], words[-1]) == ("before", "after")
