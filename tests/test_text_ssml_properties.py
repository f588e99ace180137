"""What holds for every SSML document, on seeded random ones."""

import warnings
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from test_text_ssml import read_ssml

from unitcat.errors import UnitcatError
from unitcat.text._say_as import READERS
from unitcat.text.frontend import utterances
from unitcat.text.normalize import normalize

pytestmark = pytest.mark.filterwarnings("ignore::unitcat.errors.UnitcatWarning")
seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def element(tag, attributes, children):
    return (
        f"<{tag} {' '.join(f'{k}={quoteattr(v)}' for k, v in attributes.items())}>{''.join(children)}</{tag}>"
    )


def one_of(text):
    return st.sampled_from(text.split("|"))


def tags(name, children, required=None, **optional):
    attributes = st.fixed_dictionaries(required or {}, optional=optional)
    return st.builds(element, one_of(name), attributes, st.lists(children, max_size=3))


def check(document):
    words = [word for utterance in utterances(document) for word in utterance.words]
    assert words
    for word in words:
        assert word.phones and 0.25 <= word.rate <= 4 and 0.5 <= word.pitch <= 2 and 0 <= word.volume <= 4


SCRAPS = one_of("""0|1|12|2020|99999999999|/|-|+|:|.|,| |?|'|"|#|x|IV|pm|May|St|ft|½|²|é|$|{|}|h|th|&|日""")
TEXT = st.lists(SCRAPS, max_size=6).map("".join).map(escape)
NUMBERS = one_of("0|5|19.9|100|.5|123456789")


def amounts(units):
    return st.tuples(one_of("|+|-"), NUMBERS, one_of(units)).map("".join)


SAY_AS = tags(
    "say-as",
    TEXT,
    {"interpret-as": st.sampled_from([*READERS, "expletive", "other"])},
    format=one_of("|mdy|yyyymmdd|d|ym|hms12|hms24|h:m|ms|glyphs|,|ordinal"),
    detail=one_of("1|2|3 1|."),
)
PHONES = st.text('aɪəɚˈˌː.ʃtɾʔñ̩͡ʰ˞ʘ@{\\_`"S1 +-r', max_size=8)
LEAVES = (
    TEXT
    | SAY_AS
    | tags("phoneme", TEXT, {"ph": PHONES}, alphabet=one_of("ipa|x-sampa|sapi|ups|x-other"))
    | tags("sub", TEXT, {"alias": TEXT})
    | tags("break|mark", st.just(""), time=st.tuples(NUMBERS, one_of("s|ms|")).map("".join))
    | tags("w", TEXT | one_of("read|bass|records"), role=one_of("amazon:VBD|amazon:SENSE_1|claws:NN2|x|"))
    | tags(
        "mstts:silence", st.just(""), {"type": one_of("Leading|Tailing|Comma-exact"), "value": st.just("1s")}
    )
)


def containers(inner):
    prosody = tags("prosody", inner, rate=amounts("%|"), pitch=amounts("%|st|Hz"), volume=amounts("%|dB|"))
    others = "s|p|emphasis|voice|audio|desc|lang|w|par|seq|media|speak|amazon:effect|math"
    return prosody | tags(
        others, inner, **{"xml:lang": one_of("en-GB|fr"), "onlangfailure": one_of("ignoretext")}
    )


LEGAL = st.lists(st.recursive(LEAVES, containers, max_leaves=5), max_size=3).map("".join)


@seeded
@given(LEGAL)
def test_a_legal_document_is_spoken_and_repeats_no_warning(body):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check(f"<speak>Go {body}</speak>")
    assert len({str(warning.message) for warning in caught}) == len(caught)


@settings(seeded, max_examples=500)
@given(SAY_AS)
def test_say_as_takes_any_text(body):
    check(f"<speak>Go {body}</speak>")


@settings(seeded, max_examples=100)
@given(LEGAL, st.integers(1, 9))
@example('0<prosody rate="5%">th</prosody>', 1)
def test_the_size_of_the_pieces_changes_nothing(body, size):
    document = f'<?xml version="1.0"?><!-- note --><speak>{body}</speak>'
    pieces = [document[start : start + size] for start in range(0, len(document), size)]
    assert list(read_ssml(pieces)) == list(read_ssml([document]))


PROSE = (
    'Dr. Li of St. Paul paid $5 million on Feb. 2, 1999 for 12 kg. "Why?" asked Mr. Ng at 4 p.m. on Elm St.'
)


@settings(seeded, max_examples=100)
@given(st.data())
def test_tags_round_words_change_no_word(data):
    frames = one_of(
        '{}|<mark name="m"/>{}|<emphasis>{}</emphasis>|<prosody rate="slow">{}</prosody>|<w>{}</w>'
    )
    document = " ".join(data.draw(frames).format(word) for word in PROSE.split())
    assert [(t.text, t.mark) for t in read_ssml([document])] == [(t.text, t.mark) for t in normalize(PROSE)]


ANY_TAG = one_of("s|p|break|prosody|sub|phoneme|say-as|emphasis|desc|x|media|mstts:silence|speak")
NAMES = one_of(
    "time|strength|rate|pitch|volume|alias|ph|interpret-as|format|begin|value|soundLevel|startmark"
)
VALUES = one_of("|1s|0|-200%|+9999st|9999dB|slow|K AE1 T|ə|date|dm|ordinal|digits|1.2.3s")


def any_elements(inner):
    return st.builds(
        element, ANY_TAG, st.dictionaries(NAMES, VALUES, max_size=3), st.lists(inner, max_size=3)
    )


@seeded
@given(st.recursive(one_of("|hi |12|3/4|.|&|<|1,|é²") | st.text(max_size=4), any_elements, max_leaves=6))
def test_any_document_gives_words_or_a_one_line_error(body):
    try:
        check(f"<speak>{body}</speak>")
    except UnitcatError as error:
        assert "\n" not in str(error)
