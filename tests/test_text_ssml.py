"""SSML: each tag, bad documents, and the limits."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.frontend import utterances


def speak(body):
    return list(utterances(f"<speak>{body}</speak>"))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p><s>One</s><s>Two</s></p>three", ["one", "two", "three"]),
        ('<sub alias="World Wide Web">WWW</sub>, yes. No', ["world wide web yes", "no"]),
        ('<say-as interpret-as="characters">Cat5</say-as>', ["c a t five"]),
        ('<say-as interpret-as="cardinal">1999</say-as>', ["one thousand nine hundred ninety nine"]),
        ('<say-as interpret-as="ordinal">12</say-as>', ["twelfth"]),
        ('<say-as interpret-as="date" format="dmy">1/2/2003</say-as>', ["february first two thousand three"]),
        ('<say-as interpret-as="date" format="my">6/1990</say-as>', ["june nineteen ninety"]),
        ('<say-as interpret-as="telephone">12 34</say-as>', ["one two three four"]),
        (
            "fish &amp; chips<!-- no --> <![CDATA[for $2]]><metadata><x>no</x></metadata>",
            ["fish and chips for two dollars"],
        ),
    ],
)
def test_words(body, expected):
    assert [utterance.text for utterance in speak(body)] == expected


def test_detection():
    full = '\n<?xml version="1.0" encoding="UTF-16"?>\n<speak xmlns="http://www.w3.org/2001/10/synthesis">\nCafé</speak>'
    assert [u.text for u in utterances(full.splitlines())] == ["cafe"]
    assert [u.text for u in utterances("a<break/>b", ssml=True)] == ["a b"]
    assert [u.text for u in utterances("<speak>hi", ssml=False)] == ["speak hi"]


@pytest.mark.parametrize(
    "given", ['alphabet="ipa" ph="təˈmɑːtoʊ"', 'ph="təˈmɑtoʊ"', 'alphabet="x-arpabet" ph="T AH0 M AA1 T OW0"']
)
def test_phoneme(given):
    (word,) = speak(f"<phoneme {given}>tomato</phoneme>")[0].words
    assert (word.text, " ".join(word.phones), word.syllables[1].stress) == ("tomato", "t ax m aa t ow", 1)


def test_breaks():
    first, second = speak(
        '<break time="2s"/>a<break time="250ms"/>b,<break strength="none"/> c. <break time="1s"/>Go'
    )
    assert (first.delay, second.delay) == (2, 0)
    assert [(w.pause, w.silence) for w in first.words] == [(True, 0.25), (False, None), (True, 1)]


def test_prosody_nests_and_ends():
    inner = '<prosody rate="50%" volume="-6dB">two</prosody>'
    words = speak(f'<prosody rate="150%" pitch="+10%">one {inner}</prosody> <emphasis>it</emphasis> is')[
        0
    ].words
    styles = [factor for w in words[:3] for factor in (w.rate, w.pitch, w.volume)]
    assert styles == pytest.approx([1.5, 1.1, 1, 0.75, 1.1, 0.5, 1, 1, 1], abs=0.01)
    assert words[2].syllables[0].accent == "L+H*"


def test_an_unknown_tag_is_named_and_its_text_spoken():
    with pytest.warns(UnitcatWarning, match="<audio>"):
        assert speak('<audio src="bell.wav">ding<desc>a bell</desc></audio>')[0].text == "ding"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("<speak>\n<s>open</speak>", "line 2: mismatched tag"),
        ("<speak>cut short", "no element found"),
        ("<speak>this & that</speak>", "&amp;"),
        ('<speak><break time="soon"/></speak>', "300ms"),
        ('<speak>a<break time="999s"/></speak>', "at most 60 s"),
        ('<speak><prosody rate="nan">a</prosody></speak>', "x-slow"),
        ("<speak><sub>a</sub></speak>", "alias"),
        ('<speak><phoneme alphabet="x-sampa" ph="a">a</phoneme></speak>', "x-sampa"),
        ("<speak><break/></speak>", "nothing to speak"),
        (
            '<?xml version="1.0"?><!DOCTYPE speak [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><speak>&b;</speak>',
            "entities",
        ),
    ],
)
def test_bad_documents(document, message):
    with pytest.raises(UnitcatError, match=message):
        list(utterances(document))


def test_a_file_is_never_included(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    entity = f'<!ENTITY x SYSTEM "{(tmp_path / "private.txt").as_uri()}">'
    with pytest.raises(UnitcatError, match="entities"):
        list(utterances(f"<!DOCTYPE speak [{entity}]><speak>&x;</speak>"))


def test_depth_limit_stops_an_endless_document():
    assert speak("<prosody>" * 63 + "deep" + "</prosody>" * 63)[0].text == "deep"
    with pytest.raises(UnitcatError, match="64 deep"):
        list(utterances(itertools.chain(["<speak>"], itertools.repeat("<prosody>"))))


def test_a_long_run_of_text_streams_and_loses_nothing():
    line = "It costs $5 at Dr. Li's bakery."
    assert next(utterances(itertools.chain(["<speak>"], itertools.repeat(line)))).words
    assert [u.text for u in speak(f"{line} " * 1500)] == [
        "it costs five dollars at doctor li's bakery"
    ] * 1500


TAGS = st.sampled_from(["s", "p", "break", "prosody", "sub", "phoneme", "say-as", "emphasis", "desc", "x"])
NAMES = st.sampled_from(
    ["time", "strength", "rate", "pitch", "volume", "alias", "ph", "interpret-as", "format"]
)
VALUES = st.sampled_from(
    ["", "1s", "0", "-200%", "+9999st", "9999dB", "slow", "K AE1 T", "ə", "date", "dm", "ordinal", "digits"]
)
TEXT = st.sampled_from(["", "hi ", "12", "3/4", ".", "&", "<", "1,", "é²"]) | st.text(max_size=4)


def element(tag, attributes, children):
    return f"<{tag} {' '.join(f'{k}={v!r}' for k, v in attributes.items())}>{''.join(children)}</{tag}>"


@pytest.mark.filterwarnings("ignore::unitcat.errors.UnitcatWarning")
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.recursive(
        TEXT,
        lambda inner: st.builds(
            element, TAGS, st.dictionaries(NAMES, VALUES, max_size=3), st.lists(inner, max_size=3)
        ),
        max_leaves=6,
    )
)
def test_any_document_gives_words_or_a_one_line_error(body):
    try:
        words = [word for utterance in speak(body) for word in utterance.words]
    except UnitcatError as error:
        assert "\n" not in str(error)
        return
    assert words and all(
        w.phones and 0.25 <= w.rate <= 4 and 0.5 <= w.pitch <= 2 and 0 <= w.volume <= 4 for w in words
    )
