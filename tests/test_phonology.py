"""The rule notation, the transducer against a direct reading of the rules, and EM against enumeration."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from unitcat.errors import UnitcatError
from unitcat.text.frontend import transcript
from unitcat.text.phones import PHONEMES, PHONES
from unitcat.text.phonology import Phonology, parse_rules, read_rules, respelled
from unitcat.text.utterance import ACCENTS, TONES, Syllable, Utterance, Word

examples = settings(max_examples=60, deadline=None, suppress_health_check=list(HealthCheck), database=None)
AMERICAN = read_rules()


def utterances(phonemes, most):
    phones = st.lists(st.sampled_from(phonemes), min_size=1, max_size=most).map(tuple)
    syllables = st.builds(Syllable, phones, st.integers(0, 2), st.sampled_from(ACCENTS))
    words = st.builds(
        Word,
        st.sampled_from(["the", "and", "to", "his", "other"]),
        st.lists(syllables, min_size=1, max_size=2).map(tuple),
        st.sampled_from(TONES),
        st.booleans(),
        rate=st.sampled_from([1.0, 1.5]),
    )
    return st.lists(words, min_size=1, max_size=most).map(lambda words: Utterance(tuple(words)))


def with_random_weights(phonology, seed):
    """Each rule's variants in a random order of likelihood, with no near ties."""
    rng = np.random.default_rng(seed)
    rows = [rng.permutation(len(row)) + 1.0 for row in phonology.weights]
    return replace(phonology, weights=tuple(tuple((row / row.sum()).tolist()) for row in rows))


@pytest.fixture
def rules(tmp_path):
    def rules(text, encoding="utf-8"):
        (tmp_path / "my.rules").write_bytes(text.encode(encoding))
        return read_rules(tmp_path / "my.rules")

    return rules


def said(phonology, text):
    return " ".join(phonology.apply(transcript(text)).phones[1:-1])


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("water", "w ao dx axr"),
        ("attack", "ax tcl t ae kcl k"),
        ("button", "b ah q en"),
        ("bottle", "b aa dx el"),
        ("hot dog", "hh aa tcl dcl d ao gcl g"),
        ("bus stop", "b ah s tcl t aa pcl p"),
        ("the egg", "dh iy eh gcl g"),
    ],
)
def test_american_english(text, phones):
    assert said(AMERICAN, text) == phones


@examples
@given(utterances(PHONEMES[1:], 4), st.integers(0, 1000))
def test_the_transducer_takes_each_rules_likeliest_variant_and_keeps_the_rest(utterance, seed):
    phonology = with_random_weights(AMERICAN, seed)
    choices, result = phonology.choices(utterance), phonology.apply(utterance)
    assert result == respelled(utterance, choices, [int(np.argmax(choice.weights)) for choice in choices])
    assert set(result.phones) <= set(PHONES)
    for before, after in zip(utterance.words, result.words, strict=True):
        assert after.phones and replace(after, syllables=before.syllables) == before
        marks = iter((s.stress, s.accent) for s in before.syllables)
        assert all((s.stress, s.accent) in marks for s in after.syllables)


@examples
@given(utterances(["t", "aa"], 2), st.integers(0, 1000))
def test_expected_counts_equal_those_of_enumeration(rules, utterance, seed):
    phonology = with_random_weights(rules("{} t {t} => _ | tcl | tcl t\n{} t {} => t | tcl t"), seed)
    choices, rng = phonology.choices(utterance), np.random.default_rng(seed)
    heard = respelled(utterance, choices, [rng.integers(len(choice.variants)) for choice in choices])
    counts, total = [np.zeros(3), np.zeros(2)], 0.0
    for picks in itertools.product(*(range(len(choice.variants)) for choice in choices)):
        if sum((c.variants[k] for c, k in zip(choices, picks, strict=True)), ()) == heard.phones:
            probability = math.prod(c.weights[k] for c, k in zip(choices, picks, strict=True))
            total += probability
            for choice, k in zip(choices, picks, strict=True):
                if choice.rule >= 0:
                    counts[choice.rule][k] += probability
    found = np.concatenate(phonology.counts([(utterance, heard)]))
    assert np.allclose(found, np.concatenate(counts) / (total or 1))


def test_training_changes_what_is_said_and_survives_storage():
    water = transcript("water")
    careful = Utterance((Word("water", (Syllable(("w", "ao")), Syllable(("tcl", "t", "er")))),))
    trained = AMERICAN.trained([(water, careful)] * 3 + [(water, transcript("wine"))])
    assert trained == AMERICAN.trained([(water, careful)] * 3)
    assert Phonology.from_json(json.loads(json.dumps(trained.to_json()))) == trained
    assert said(trained, "later") == "l ey tcl t er" and said(AMERICAN, "later") == "l ey dx axr"


def test_a_long_utterance_does_not_underflow():
    long = Utterance(transcript("water").words * 1500)
    assert sum(map(sum, AMERICAN.counts([(long, AMERICAN.apply(long))]))) == pytest.approx(3000)


def test_marks_words_and_classes(rules):
    mine = rules("HISS = s z\n{} #HISS {} => sh\n{} t#/cat {} => q\n{} VOWEL0 {} => ix\n{pau} k {} => g")
    assert said(mine, "cat sat kisses") == "g ae q sh ae t k ih s ix z"
    assert said(rules("{} n {} => m"), "button") == "b ah t ax m"
    assert said(rules("{d} en {} => en"), "sudden button") == "s ah d en b ah t ax n"


def test_no_word_vanishes(rules):
    assert said(rules("{} VOWEL {} => _"), "I see") == "ay s"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_papers_rule_as_an_editor_may_save_it(rules, encoding):
    assert said(rules("; flap\r\n{VOWEL}\tt {VOWEL} ⇒ dx|tcl t", encoding), "city") == "s ih dx iy"


@pytest.mark.parametrize(
    "line",
    [
        "t => dx",
        "{} t {} =>",
        "{} t {} => dx | dx",
        "{} t {} => pau",
        "{} pau {} => q",
        "{X} t {} => t",
        "A = x",
    ],
)
def test_errors_name_the_file_and_line(rules, line):
    with pytest.raises(UnitcatError, match=r"my\.rules, line 2: "):
        rules(f"; a comment\n{line}\n")


marks = st.lists(st.sampled_from([*"{}|#_;/01=\n ", "t", "dx", "VOWEL"]), max_size=3).map("".join)


@examples
@given(marks, marks, marks, marks)
def test_any_text_gives_working_rules_or_one_line(rules, left, target, right, variants):
    text = f"{{{left}}} t{target} {{{right}}} => dx {variants}"
    try:
        phonology = rules(text)
    except UnitcatError as error:
        assert "my.rules" in str(error) and "\n" not in str(error)
    else:
        assert phonology.rules == parse_rules(text)
        assert phonology.apply(transcript("water it")).text == "water it"


@pytest.mark.parametrize("weights", [None, [], [[1.0]], [[0, 1]], [["a", "b"]], [[math.nan, 1]]])
def test_damaged_storage(weights):
    with pytest.raises(UnitcatError, match="stored phonology"):
        Phonology.from_json({"rules": "{} t {} => t | q", "weights": weights})
