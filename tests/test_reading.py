"""Every letter, digit and sign is spoken, or is markup that the chosen format defines as silent.

A row of the tables has a language, a format, a text and its right readings. They are model-labelled.
"""

import html
import random
import re
from pathlib import Path

import pytest

from unitcat.language.english import plain_text
from unitcat.text.frontend import utterances
from unitcat.text.normalize import normalize

ROWS = [
    line.split("\t")
    for name in ("reading.tsv", "reading_more.tsv")
    for line in (Path(__file__).parent / "data" / name).read_text(encoding="utf-8").splitlines()
]

pytestmark = pytest.mark.filterwarnings("error::unitcat.errors.UnitcatWarning")


def words(text, **options):
    return [word for utterance in utterances(text, **options) for word in utterance.words]


def said(text, **options):
    return " ".join(word.text for word in words(text, **options))


def phones(text, **options):
    return " ".join(phone for word in words(text, **options) for phone in word.phones)


@pytest.mark.parametrize(("language", "format", "text", "readings"), ROWS)
def test_reading(language, format, text, readings):
    text, readings = text.replace("\\n", "\n"), readings.split(" | ")
    if language.startswith("en"):
        assert said(text, language=language, format=format) in readings
    else:  # where eSpeak reads a written word by itself, only the phones show what was said
        expected = [phones(reading, language=language) for reading in readings]
        assert phones(text, language=language, format=format) in expected


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("It is E. coli or B. subtilis.", 1),
        ("Take Homo sp. and Rosa canina var. alba.", 1),
        ("The Rev. Dr. King met Brig. Gen. Price and Mme. Bovary.", 1),
        ("Play Op. 125, then K. 525.", 1),
        ("It is by C.-S. Li.", 1),
        ("It does I/O. Use it.", 2),
        ("We met Tim. 1993 was good.", 2),
        ("It needs a plugin. pytest loads it.", 2),
        ("So did I. and so did he.", 2),
        ("ok. lol. see you", 3),
        ("Warner Bros. Records made it on King Jr. Day.", 1),
        ("It is by Time Inc. The end came.", 2),
        ("Yahoo! is a firm of Gil M. 'Bronco' Lee.", 1),
        ("Oh! my dear.", 2),
        ("'Stupid things!' Alice began to cite U.S. v. Schoon.", 1),
    ],
)
def test_a_dot_after_an_abbreviation_ends_no_sentence(text, count):
    assert len(list(utterances(text))) == count


@pytest.mark.parametrize("word", ["bcdf" * 240 + "a", "py" * 480], ids=["consonants", "py"])
def test_a_very_long_odd_word_is_spoken(word):
    assert len(phones(word).split()) > 20


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "It cost €800 million, or 5 km at 3 p.m. on 1 May 2020, in Chapter IV and No. 5 Main St."),
        ("de", "Am 1. Mai um 14.30 Uhr kostete es 3 Mio. Euro, z. B. für 5 km."),
    ],
)
@pytest.mark.parametrize("space", ["  ", "\t", " \t", "\xa0 "])
def test_a_wider_space_changes_no_reading(language, text, space):
    assert phones(text.replace(" ", space), language=language) == phones(text, language=language)


def test_indented_ssml_reads_as_one_line_does():
    text = "<speak>Um 8:00 Uhr sind es 80 km/h und 1 250 000 Euro.</speak>"
    assert phones(text.replace(" ", "\n   "), language="de") == phones(text, language="de")


def test_a_tag_may_cut_a_sign_from_its_number():
    assert said("<b>Project n°</b> 12", format="html") == "project number twelve"


def test_a_breath_does_not_fall_inside_a_number():
    text = " ".join(str(year) for year in range(1521, 1550) if year % 10)
    assert all(len(utterance.words) % 3 == 0 for utterance in utterances(text + " " + text))
    _, *later = utterances(f"Then {text} {text}")  # now the middle of the sentence is inside a year
    assert later and all(utterance.words[0].text == "fifteen" for utterance in later)


@pytest.mark.parametrize("name", ["Xi", "Vi"])
def test_a_british_name_is_no_roman_numeral(name):
    assert len(phones(name, language="en-gb").split()) == 2


def test_de_is_a_prefix_or_part_of_a_name():
    assert phones("de-identified").startswith("d iy") and phones("de Gaulle").startswith("d ax")


def test_every_minus_of_an_equation_is_spoken():
    terms = ["7", "12", "0.5", "x", "3y", "n²", "(4 + z)", "(b - 1)", "20%", "$5", "1/2", "8 kg", "-2", "√9"]
    terms += ["4ac", "xy", "2π", "2025", "(-3)"]
    for seed in range(300):
        choose = random.Random(seed).choice
        space, signs = choose(["", " "]), [choose("--+*×"), choose("--+*×")]
        signs.insert(choose([0, 1, 2]) if space else 2, "=")  # "x=$5-$8" would be a span
        text = choose(terms) + "".join(space + sign + space + choose(terms) for sign in signs)
        assert said(f"So {text} holds.").count("minus") == text.count("-"), text


@pytest.mark.parametrize(
    ("language", "text", "word"), [("fa", "۱۴۰۳/۰۵/۱۲", "مرداد"), ("ar", "5- درجات", "ناقص")]
)
def test_a_local_month_or_minus_is_heard(language, text, word):
    assert word in said(text, language=language).split()


def test_columns_of_figures_stay_apart():
    assert said("10  200", language="de") == "zehn zweihundert"


def test_a_new_name_that_opens_with_py_opens_with_pie():
    assert phones("pymatgen").startswith("p ay m")
    assert phones("Pythian").startswith("p ih")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Shhh, mmm, psst, Grrr, zzzz", "sh m p s t g er z"),
        ("W-what", "w ax w ah t"),
        ("th-th-this", "dh ax dh ax dh ih s"),
        ("T-test", "t iy t eh s t"),
    ],
)
def test_an_interjection_or_a_stammer_is_a_sound(text, expected):
    assert phones(text) == expected


@pytest.mark.parametrize(
    "text", ['Add a "word"', "Add a .env file", "Add a $5 bill", "**Add a word**", "| x | A word |\n|-|-|"]
)
def test_an_article_is_weak_whatever_stands_round_it(text):
    assert [word.phones for word in words(text, format="markdown") if word.text == "a"] == [("ax",)]


def test_a_sentence_goes_on_to_say_who_asked_and_ends_after_an_initialism():
    said = [utterance.text for utterance in utterances("'Why?' Ann asked. It was R&D. Bob said no.")]
    assert said == ["why ann asked", "it was r and d", "bob said no"]
    assert len(list(utterances("<p>It ended.<br>Bob left.</p>", format="html"))) == 2


# What must be heard, and a word that shows that it was.
WORDS = ["kettle", "Zebra", "MEADOW", "walrus", "Pepper", "violin"]
HEARD = {word: word.lower() for word in WORDS} | {"47": "forty seven", "Ольга": "olga", "🐘": "elephant"}
HEARD |= {"-8": "minus eight", "−6": "minus six", "x != y": "not equal", "x >= 9": "greater than or equal"}
HEARD |= {"a<b>c": "less than b greater than", "5%": "percent", "x ∉ y": "not in", "7⁻²": "minus two"}
# What only looks like markup, or is markup that was never closed.
LOOKALIKES = ["{}", "{}", "[{}]", "[Ann]: {}", "[INFO][{}]", "({})", '"{}"', "<!-- {}", "{} *", "| {}", "_{}"]
# Markup that hides the word "hidden", and what may part two pieces.
STRAY = ["**{}**", "[{}](https://hidden.org)", "<i>{}</i>", "{} ![hidden](hidden.png)", "`{}`"]
TAGS = ["<b>{}</b>", "<a href='hidden'>{}</a>", "{} <span hidden>hidden</span>", "<object>{}</object>"]
CUE = "\n\n7\n00:00:01,000 --> 00:00:02,000\n"
FORMATS = {
    "text": (STRAY, [" ", ", ", ".\n", "\n\n", "\n- ", "\n\n## ", "\n```\nhidden\n```\n"]),
    "markdown": (STRAY, [" ", ", ", ".\n", "\n\n", "\n- ", "\n\n## ", "\n\n```\nhidden\n```\n"]),
    "html": (TAGS, [" ", ", ", "<p>", "<br>", "<li>", "<div hidden>", " <script>hidden</script> "]),
    "srt": (["<i>{}</i>", "{{\\hidden}}{}"], [" ", ",\n", "\n\n", CUE, CUE.replace("1,", "x,"), " --> "]),
    "ssml": (["<emphasis>{}</emphasis>", "{}<desc>hidden</desc>"], [" ", ", ", "<break/>", "\n"]),
}


def document(format, seed):
    """A text in `format`, and what must be heard in it, in order."""
    choose, (markup, joints) = random.Random(seed).choice, FORMATS[format]
    text, expected = CUE if format == "srt" else "", []
    for _ in range(6):
        written = choose(list(HEARD))
        expected.append(HEARD[written])
        piece = choose(LOOKALIKES).format(written)
        if format in ("html", "ssml", "srt"):
            piece = html.escape(piece)
        if written in WORDS:
            piece = choose([piece, choose(markup).format(written)])
        text += f"so {piece} then{choose(joints)}"
    return text + choose(["", "\n```\n"]) + "end", [*expected, "end"]


@pytest.mark.parametrize("format", FORMATS)
def test_all_that_is_not_markup_is_spoken_in_order(format):
    for seed in range(60):
        text, expected = document(format, seed)
        spoken = said(text, format=format)
        assert re.search(".*".join(expected), spoken) and "hidden" not in spoken, (text, spoken)


def test_every_letter_digit_and_sign_of_plain_text_has_a_spoken_word():
    pieces = ["42", "0.5", "km", "tea", *"7xBЖ北éπ🐘∞≠−±+=%&@#$€°^~\\½⁻", *" ,.-:()"]
    for seed in range(400):
        text = plain_text("so " + "".join(random.Random(seed).choices(pieces, k=6)) + " then")
        heard = {k for token in normalize(text) for k in range(token.start, token.start + len(token.written))}
        is_decoration = re.search(r"([=#~^+\\])\1\1", text)
        assert is_decoration or all(k in heard or c in " ,.-:()" for k, c in enumerate(text)), text


@pytest.mark.parametrize(("format", "text"), [("markdown", "Mit `*args`"), ("text", "Mit * markiert")])
def test_a_star_is_named_in_another_language(format, text):
    assert phones("Stern", language="de") in phones(text, language="de", format=format)
