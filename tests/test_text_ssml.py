"""SSML: each tag, bad documents, and the limits."""

import itertools
import warnings

import pytest

from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.frontend import EnglishReader, ssml_tokens, utterances
from unitcat.text.lexicon import Lexicon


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
    assert [(w.pause, w.silence) for w in first.words] == [(True, 0.25), (False, 0), (True, 1)]


def test_prosody_nests_and_ends():
    inner = '<prosody rate="50%" volume="-6dB">two</prosody>'
    words = speak(f'<prosody rate="150%" pitch="+10%">one {inner}</prosody> <emphasis>it</emphasis> is')[
        0
    ].words
    styles = [factor for w in words[:3] for factor in (w.rate, w.pitch, w.volume)]
    assert styles == pytest.approx([1.5, 1.1, 1, 0.5, 1.1, 0.5, 1, 1, 1], abs=0.01)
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
        ('<speak><prosody rate="nan">a</prosody></speak>', "x-slow"),
        ("<speak><sub>a</sub></speak>", "alias"),
        ('<speak><sub alias="a"><break/></sub></speak>', "only text"),
        ('<speak startmark="x">a</speak>', "startmark"),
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


def read_ssml(pieces, **options):
    return ssml_tokens(pieces, EnglishReader(Lexicon(), **options))


def read(document, **options):
    """The tokens of a document, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tokens = list(read_ssml([document], **options))
    return tokens, [str(warning.message) for warning in caught]


def shown(tokens):
    return " ".join(t.text + t.mark + (f"[{t.silence:g}]" if t.silence else "") for t in tokens)


AZURE = '<speak xmlns:mstts="https://www.w3.org/2001/mstts">{}</speak>'
FOLLOWED = {
    'Dr. <mark name="m"/>Jones': "doctor jones",
    'Dr. <bookmark mark="m"/>Jones': "doctor jones",
    "on Feb.\n  <emphasis>\n  2</emphasis>": "on february second",
    'the <say-as interpret-as="date" detail="1">5/6</say-as>': "the sixth of may",
    '<say-as interpret-as="time">2 p.m.</say-as> Then go': "two p m. then go",
    '<say-as interpret-as="time">2 p.m.</say-as> on Friday': "two p m on friday",
    '<sub alias="and so on">etc.</sub> Then go': "and so on. then go",
    '<phoneme ph="kæt">cat?</phoneme> No': "cat? no",
    "Dr. <emphasis>Smith</emphasis> is in": "doctor smith is in",
    '<prosody rate="slow">St.</prosody> Paul': "saint paul",
    "$<emphasis>5</emphasis> million": "five million dollars",
    "3.<emphasis>5</emphasis> kg": "three point five kilograms",
    'Dr. <sub alias="win">Nguyen</sub> is in': "doctor win is in",
    'the <sub alias="U.S.">USA</sub> is big': "the u s is big",
    '<sub alias="five">V</sub> cats': "five cats",
    'a<sub alias="">b</sub> cat': "a cat",
    'Mr. <phoneme ph="wɪn">Nguyen</phoneme>\'s hat': "mister nguyen's hat",
    '<say-as interpret-as="cardinal">5</say-as> km': "five kilometers",
    'No. <say-as interpret-as="digits">12</say-as>': "number one two",
    'Dr. <break time="1s"/> Jones': "doctor[1] jones",
    "cup<mark/>board 1<mark/>2 <emphasis>cat</emphasis>s": "cup board one two cats",
    "<w>cup<emphasis>board</emphasis></w><token>door</token>": "cupboard door",
    '<lang xml:lang="en">It is 5.</lang><lang xml:lang="en-GB">3 left</lang>': "it is five. three left",
    'you <say-as interpret-as="expletive">darned</say-as> cat': "you[0.4] cat",
    'Oh, <say-as interpret-as="bleep">darn it</say-as>! Go': "oh![0.4] go",
    'a<break time="750"/>b<break time=".5S"/>c<break time="0"/>d': "a[0.75] b[0.5] c d",
    'a<break strength="x-strong" time="20ms"/>b<break strength="Weak"/>c': "a[0.02] b[0.15] c",
    "<!-- a note -->\n<speak>Hi</speak><!-- end -->": "hi",
    '\ufeff\n<?xml version="1.0"?><?app x?>Hi <s>there</s>': "hi. there.",
    '<!DOCTYPE speak PUBLIC "-//W3C//DTD SYNTHESIS 1.0//EN" "synthesis.dtd"><speak>Hi</speak>': "hi",
    "<![CDATA[a & b]]>": "a and b",
    "<speak>One.</speak><speak>Two.</speak>": "one. two.",
    '<x:speak xmlns:x="http://www.w3.org/2001/10/synthesis">a<x:break/>b</x:speak>': "a[0.3] b",
    '<speak version="1.1" xsi:schemaLocation="x" xml:base="y"><meta name="a"/>Hi</speak>': "hi",
    '<speak startmark="a" endmark="b">no<mark name="a"/>yes<mark name="b"/>no</speak>': "yes",
    '<seq><media><speak>One</speak></media><media begin="2s">Two</media></seq>': "one.[2] two.",
    '<mstts:silence type="Sentenceboundary-exact" value="2s"/>Go. No.<break/> Go': "go.[2] no.[0.3] go",
    '<mstts:silence type="Sentenceboundary" value="200ms"/>Go. Stop': "go.[0.5] stop",
    '<s><mstts:silence type="Comma-exact" value="50ms"/>so, no</s>yes, go': "so,[0.05] no. yes, go",
    '<mstts:silence type="Semicolon-exact" value="1s"/>so; no': "so;[1] no",
    '<mstts:silence type="Leading" value="1s"/><mstts:silence type="Tailing" value="2s"/>Go': "[1] go[2]",
}


@pytest.mark.parametrize(("document", "expected"), FOLLOWED.items())
def test_what_is_followed_gets_no_warning(document, expected):
    tokens, warned = read(document)
    assert (shown(tokens), warned) == (expected, [])


WARNED = {
    '<voice name="en-US-AvaNeural">Go</voice> <voice gender="male">on</voice>': ("go on", "<voice>"),
    '<speak xml:lang="fr-FR"><s xml:lang="fr-FR">Non</s></speak>': ("non.", "'fr-FR'"),
    'a <lang xml:lang="de">Hund</lang>': ("a hund", "read as English"),
    'go <lang xml:lang="de" onlangfailure="ignoretext">Hund</lang> on': ("go on", "left out"),
    '<audio src="a.ogg" clipEnd="2s"><desc>a bell</desc>ding</audio>': ("ding", "not played"),
    '<mstts:backgroundaudio src="a.wav" volume="0.5"/>Go': ("go", "not played"),
    '<lexicon uri="names.pls" xml:id="n"/>Go': ("go", "not fetched"),
    '<lookup ref="n">Go</lookup>': ("go", "<lookup>"),
    '<par><media xml:id="q">Why?</media><media begin="q.end+1.5s">So</media></par>': (
        "why?[1.5] so.",
        "<par>",
    ),
    '<media begin="q.end-1s">Go</media>': ("go.", "overlap"),
    '<media repeatCount="2">Go</media>': ("go.", "repeatCount"),
    'go<amazon:breath duration="long" volume="x-loud"/>on': ("go[0.15] on", "short pause"),
    '<prosody amazon:max-duration="2s">Go</prosody>': ("go", "amazon:max-duration"),
    '<prosody contour="(0%,+20Hz) (50%,-2st)">Go</prosody>': ("go", "contour"),
    '<prosody range="x-high">Go</prosody>': ("go", "range"),
    '<prosody duration="2s">Go</prosody>': ("go", "duration"),
    '<prosody pitch="200Hz">Go</prosody>': ("go", "Hz is ignored"),
    '<emphasis level="huge">Go</emphasis>': ("go", "'huge'"),
    'go<break time="999s"/>on': ("go[60] on", "at most 60 s"),
    'go<break time="2"/>on': ("go[2] on", "no unit"),
    '<mstts:silence type="Enumerationcomma-exact" value="1s"/>Go': ("go", "enumerationcomma"),
    "<math><mi>x</mi><mo>=</mo><mn>2</mn><annotation>no</annotation></math>": ("x equals two", "<math>"),
    '<phoneme alphabet="x-amazon-pinyin" ph="bo2">bow</phoneme>': ("bow", "x-amazon-pinyin"),
    '<phoneme alphabet="ipa" ph="k@t">cat</phoneme>': ("cat", "'@'"),
    '<say-as interpret-as="interjection">Wow</say-as>': ("wow", "'interjection'"),
    '<say-as interpret-as="ordinal">many</say-as>': ("many", "does not fit"),
    '<say-as interpret-as="currency" language="fr-FR">€2</say-as>': ("two euros", "'fr-FR'"),
    "the set {X Y Z}": ("the set x y z", "ARPAbet"),
}
for tag in [
    *['amazon:effect name="whispered"', 'amazon:effect phonation="soft"', 'amazon:domain name="news"'],
    *['amazon:auto-breaths frequency="low"', 'amazon:emotion name="excited"', 'google:style name="lively"'],
    *[
        'mstts:express-as style="sad" role="Boy"',
        'mstts:viseme type="FacialExpression"',
        "mstts:ttsembedding",
    ],
    *['mstts:audioduration value="9s"', 'mstts:prompt domain="Math"', "mstts:voiceconversion"],
]:
    name = tag.split()[0]
    WARNED[f"Dr. <{tag}>Li</{name}> <{tag}>is in</{name}>"] = ("doctor li is in", f"<{name}>")


@pytest.mark.parametrize(("document", "expected"), WARNED.items())
def test_what_is_not_followed_gets_one_warning(document, expected):
    tokens, (warning,) = read(document)
    assert shown(tokens) == expected[0] and expected[1] in warning


def test_warnings_are_bounded():
    assert len(read("".join(f"<t{k}/>" for k in range(200)))[1]) == 51


@pytest.mark.parametrize(
    ("outer", "inner", "style", "warnings_given"),
    [
        ("", 'rate="0%" pitch="0%" volume="0%"', (1, 1, 1), 0),
        ("", 'rate="+0.00%" pitch="+0Hz" volume="+0dB"', (1, 1, 1), 0),
        ("", 'rate="85%" pitch="5%" volume="20%"', (0.85, 1.05, 1.2), 0),
        ("", 'rate="10%"', (1.1, 1, 1), 1),
        ("", 'pitch="+16Hz"', (1, 1.1, 1), 1),
        ("", 'rate="900%"', (4, 1, 1), 1),
        ('rate="200%"', 'rate="100%"', (1, 1, 1), 0),
        ('rate="200%" volume="50"', 'rate="1.5" volume="80"', (1.5, 1, 0.8), 0),
        ('rate="200%" volume="50"', 'rate="-25%" volume="+10"', (1.5, 1, 0.6), 0),
        ('rate="fast" pitch="-12st"', 'rate="0%" pitch="12st"', (1.25, 1, 1), 0),
        (
            'rate="slow" pitch="high" volume="silent"',
            'rate="default" pitch="medium" volume="+6dB"',
            (1, 1, 0),
            0,
        ),
    ],
)
def test_prosody_values(outer, inner, style, warnings_given):
    (token,), warned = read(f"<prosody {outer}><prosody {inner}>Go</prosody></prosody>")
    assert token.style == pytest.approx(style) and len(warned) == warnings_given


@pytest.mark.parametrize(
    ("frame", "rate"),
    [
        (AZURE, 1.5),
        ('<voice name="en-US-GuyNeural">{}</voice>', 1.5),
        ('<voice name="en-US-Neural2-F">{}</voice>', 0.5),
    ],
)
def test_an_unsigned_rate_is_a_change_only_for_azure(frame, rate):
    assert read(frame.format('<prosody rate="50%">Go</prosody>'))[0][0].style[0] == rate


def test_levels_of_emphasis_and_sound():
    levels = "".join(
        f'<emphasis level="{level}">go</emphasis>' for level in ("reduced", "none", "moderate", "strong")
    )
    tokens, _ = read(f'<media soundLevel="-20dB">{levels}</media>')
    assert [t.emphasis for t in tokens] == [-1, 0, 1, 2]
    assert tokens[0].style == pytest.approx((1, 1, 0.1))


def test_paragraphs():
    spoken = speak("One<p><s>Two</s><s>Three</s></p> <p><break/>Four</p>Five. Six")
    assert [utterance.paragraph for utterance in spoken] == [False, True, False, True, True, False]


def test_say_as_is_followed_without_expansion():
    tokens, _ = read('5 ft or <say-as interpret-as="unit">5 ft</say-as>', expand=False)
    assert shown(tokens).endswith("or five feet") and shown(tokens).count("feet") == 1


@pytest.mark.parametrize(
    ("role", "text", "phones"),
    [
        ("amazon:VB", "read", "R IY1 D"),
        ("amazon:VBD", "Read,", "R EH1 D"),
        ("claws:VVN", "<emphasis>read</emphasis>", "R EH1 D"),
        ("amazon:NN", " record ", "R EH1 K ER0 D"),
        ("claws:VVZ", "records", "R IH0 K AO1 R D Z"),
        ("amazon:JJ", "live", "L AY1 V"),
        ("amazon:JJ", "minute", "M AY0 N UW1 T"),
        ("amazon:NN", "minute's", "M IH1 N AH0 T S"),
        ("amazon:VB", "wound", "W UW1 N D"),
        ("amazon:VBD", "wound", "W AW1 N D"),
        ("amazon:VB", "lead", "L IY1 D"),
        ("claws:NP1", "Reading", "R EH1 D IH0 NG"),
        ("amazon:DEFAULT", "bass", "B EY1 S"),
        ("amazon:SENSE_1", "bass", "B AE1 S"),
        ("x:other amazon:SENSE_1", "lead", "L EH1 D"),
    ],
)
def test_a_role_chooses_the_reading(role, text, phones):
    (token,), warned = read(f'<w role="{role}">{text}</w>')
    assert (token.phones, warned) == (phones, [])


@pytest.mark.parametrize(
    ("role", "text"), [("amazon:NN", "cat"), ("amazon:NN", "bass"), ("amazon:DT", "that"), ("x:y", "read")]
)
def test_a_role_that_chooses_nothing_is_named(role, text):
    (token,), (warning,) = read(f'<token role="{role}">{text}</token>')
    assert (token.text, token.phones) == (text, "") and role in warning
