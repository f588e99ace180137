"""Reading text in other languages."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitcat import Document, UnitcatError, UnitcatWarning
from unitcat.language.definition import features
from unitcat.text._languages import lexicon_for
from unitcat.text._sounds import espeak_languages
from unitcat.text.frontend import transcript, utterances
from unitcat.text.lexicon import Lexicon


def words(text, language="de", **options):
    return [word for sentence in utterances(text, language=language, **options) for word in sentence.words]


def sentences(text, language="de"):
    return [sentence.text for sentence in utterances(text, language=language)]


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("de", "Er kam am 3. Mai. Dr. Ott blieb.", ["er kam am 3 mai", "dr ott blieb"]),
        ("ru", "А. Чехов пришёл. Кто там?", ["а чехов пришёл", "кто там"]),
        ("fr", "« Tu viens ? » Il part !", ["tu viens", "il part"]),
        ("hi", "मैं ठीक हूँ। आप कैसे हैं?", ["मैं ठीक हूँ", "आप कैसे हैं"]),
        ("el", "Τι κάνεις; Καλά.", ["τι κάνεις", "καλά"]),
        ("letters", "Habari ya asubuhi.\n\nKaribu", ["habari ya asubuhi", "karibu"]),
    ],
)
def test_sentences_end_where_they_should(language, text, expected):
    assert sentences(text, language) == expected


@pytest.mark.parametrize(
    ("language", "text", "tone"),
    [
        ("de", "Kommst du?", "H-H%"),
        ("de", "Mit wem kommst du?", "L-L%"),
        ("de", "Anna, wo bist du?", "L-L%"),
        ("de", "Weißt du, wer das ist?", "H-H%"),
        ("de", "Ist das was?", "H-H%"),
        ("ru", "Где ты?", "L-L%"),
        ("fr", "Qu'est-ce que c'est ?", "L-L%"),
        ("sw", "Unakuja?", "H-H%"),
    ],
)
def test_questions_get_their_tone(language, text, tone):
    assert words(text, language)[-1].tone == tone


def test_every_language_of_espeak_gives_phones_that_have_classes():
    strange = {}
    for code in espeak_languages().keys() - {"fo", "kaa", "xex"}:  # which have no rules
        with warnings.catch_warnings(action="ignore"):
            spoken = transcript("Taxi 1234567890, hotel 8.", language=code)
        if odd := {
            p for p in spoken.phones if p != "pau" and ("unknown" in features(p) or set(p) & set("()- "))
        }:
            strange[code] = odd
    assert not strange


def test_the_switches_of_language_leave_no_trace():
    (word,) = words("Software")
    assert word.phones[0] == "s" and not {"e", "n", "d"} & set(word.phones)


@pytest.mark.parametrize("marked", ["вол+ос", "воло\u0301с"])
def test_a_marked_stress_is_followed(marked):
    (word,) = words(marked, "ru")
    assert (
        word.text == "волос"
        and [s.stress for s in word.syllables] == [0, 1]
        and word.syllables[1].phones[1] == "o"
    )


def test_a_script_is_skipped_only_by_a_language_that_cannot_read_it():
    with warnings.catch_warnings(action="error"):
        assert len(words("Привет мир", "ru")) == 2
    with pytest.warns(UnitcatWarning, match="Привет"):
        assert [word.text for word in words("Hallo Привет")] == ["hallo"]
    with pytest.warns(UnitcatWarning, match="'42'"):
        assert [word.text for word in words("mia 42", "letters")] == ["mia"]


def test_ssml_keeps_its_meaning():
    text = """<speak xml:lang="de-DE">Das <emphasis level="strong">große</emphasis><break time="300ms"/>
    <sub alias="Haus">H.</sub> <phoneme ph="ˈtiːm">Team</phoneme>,
    <prosody rate="50%">Größe</prosody>.</speak>"""
    with warnings.catch_warnings(action="error"):
        _, large, house, team, size = words(text)
    assert (large.emphasis, large.silence, house.text, size.rate) == (2, 0.3, "haus", 0.5)
    assert team.phones == ("t", "iː", "m") and team.pause and "øː" in size.phones


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.md", "# Заголовок\n\nЭто **важно**.\n"),
        ("a.html", "<h1>Заголовок</h1><p>Это <b>важ</b>но.</p>"),
        ("a.txt", "Заголовок\n\nЭто важ-\nно.\n"),
    ],
)
def test_documents_are_read(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    title, body = utterances(Document(tmp_path / name), language="ru")
    assert (title.text, body.text, body.paragraph) == ("заголовок", "это важно", True)


@pytest.mark.parametrize(
    "text",
    [
        "Öl\tøː l\n",
        "word,phones\r\nöl,/øːl/\r\n",
        "IPA;note;Word\nøː\xa0l;oil;Öl\n",
        "# mine\n\nÖL  1.0  ˈøː l  # oil\n",
        "\ufeffo\u0308l|ø: l",
    ],
)
def test_a_lexicon_file_is_read_as_people_write_it(tmp_path, text):
    (tmp_path / "mine.txt").write_text(text, encoding="utf-8", newline="")
    assert lexicon_for("letters", tmp_path / "mine.txt").entries == {"öl": "ˈøː l"}


def test_bad_requests_get_clear_errors(tmp_path):
    (tmp_path / "mine.txt").write_text("öl øː l\nleer\n", encoding="utf-8")
    (tmp_path / "wide.txt").write_text("öl\tøː l\tchecked\n", encoding="utf-8")
    for options, message in [
        ({"language": "de", "lexicon": tmp_path / "wide.txt"}, "wide.txt, line 1: .* other columns"),
        ({"language": "de", "lexicon": tmp_path / "mine.txt"}, "mine.txt, line 2: expected phones"),
        ({"language": "de", "lexicon": Lexicon({"a": "EY1"})}, "not for the language de"),
        ({"language": "qq"}, "no language 'qq'.*letters"),
        ({"language": "fo"}, "no language 'fo'"),
        ({"language": 5}, "a language is a code"),
    ]:
        with pytest.raises(UnitcatError, match=message):
            transcript("a", **options)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.text(max_size=60) | st.text("aб1.,+\u0301-? '€", max_size=30),
    st.sampled_from(["de", "ru", "cmn", "letters"]),
)
def test_any_text_gives_words_or_an_error(text, language):
    try:
        with warnings.catch_warnings(action="ignore"):
            found = words(text, language)
    except UnitcatError:
        return
    assert all(word.phones for word in found) and found[-1].tone
