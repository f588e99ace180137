"""Homographs get the right sound from text to phones, and the classifier's files agree with its code."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitcat.documents.tokens import Token
from unitcat.language._notation import read_arpabet
from unitcat.text._homograph_classifier import is_right, labelled, read_examples
from unitcat.text._homographs import GROUPS, SPELLINGS, homograph_entry, homograph_sound
from unitcat.text.frontend import transcript, utterances
from unitcat.text.lexicon import Lexicon
from unitcat.text.syllables import from_syllables

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


def said(text, word, **options):
    words = [each for utterance in utterances(text, **options) for each in utterance.words]
    return [from_syllables(each.syllables) for each in words if each.text == word]


SENTENCES = """I read/past it yesterday.
The shop sells live/n crabs.
She is a Polish/name doctor.
I skimmed the abstract/n.
invalid/adjective password
Heavy objects/n sink, and she objects/v to it.
Stay close/n to me, and close/v the gate.
You lead/guide the way.
The roof is made of lead/metal.
The road wound/v through hills until the wound/n healed.
We used/habit to fly, and it is used/employed to cut glass.
Use/v the lift, since the stairs are not in use/n.
We will survey/v the field and publish the survey/n.
They transfer/v the files, and the transfer/n is slow.
Address/v the letter to my new address/n.
Troops in combat/n must combat/v fear.
I cannot recall/v the last recall/n.
She exports/v wine, and her exports/n are growing.
The tears/n came as he tears/v it open.
He lives/v on stories about other people's lives/n.
I have misread/past it, so let me reread/present it.
PLEASE RECORD/v THE WORLD RECORD/n.
How To Use/v This Document/n
we met in august/month
my friend speaks polish/name
Nails need polish/shine.
He fished for bass/fish while she tuned her bass/music guitar.
He shot an arrow from his bow/knot.
They bow/bend to nobody.
The ducks dove/v into the reeds.
Are they content/glad with the content/n?
Import/v the module and construct/v an object/n.
Tests increase/v confidence.
The function uses/v a default value.
Users object/v when apps record/v their calls.
Would the children separate/v into two separate/n groups?
It is a tool used/employed to compress/v images.
My brother used/habit to wind/v me up.
He read/past the note and put it away.
Can't you read/present?
Where do bears live/v?
The concert was broadcast live/n.
Nobody is perfect/n.
Don't project/v your fears onto the project/n."""


@pytest.mark.parametrize("line", SENTENCES.splitlines())
def test_a_sentence_gets_its_readings(line):
    for example in labelled(line):
        entry = homograph_entry(example.word)
        expected = entry.sounds[entry.labels.index(example.label)]
        assert said(example.text, example.word)[example.earlier] == expected, example.word


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ("The abstract is short.", "abstract", "AE1 B S T R AE2 K T"),
        ("Invalid password.", "invalid", "IH2 N V AE1 L AH0 D"),
        ("I ate a pasty.", "pasty", "P AE1 S T IY0"),
        ("Two houses fell.", "houses", "HH AW1 Z IH0 Z"),
        ("The illness progresses.", "progresses", "P R AH0 G R EH1 S IH0 Z"),
        ("Springfield used 570 tons.", "used", "Y UW1 Z D"),
        ("The gate closes.", "closes", "K L OW1 Z IH0 Z"),
        ("We spoke to Project's owner.", "project's", "P R AA1 JH EH0 K T S"),
        ("The record's cover is torn.", "record's", "R EH1 K ER0 D Z"),
        ("It was the 2020-08-05 meeting.", "august", "AA1 G AH0 S T"),
        ("<speak>Please <emphasis>record</emphasis> it.</speak>", "record", "R IH0 K AO1 R D"),
    ],
)
def test_forms_of_a_homograph(text, word, expected):
    assert said(text, word) == [expected]


def test_the_users_lexicon_fixes_a_homograph_and_its_forms():
    lexicon = Lexicon({"record": "R IY1 K AO0 R D", "bas": "B AA1"})
    text = "We record the record's records on bass."
    found = [said(text, word, lexicon=lexicon)[0] for word in ("record", "record's", "records", "bass")]
    assert found == ["R IY1 K AO0 R D", "R IY1 K AO0 R D Z", "R IY1 K AO0 R D Z", "B EY1 S"]


def test_every_reading_is_well_formed_and_distinct():
    for word in SPELLINGS:
        entry = homograph_entry(word)
        assert entry.kind in GROUPS and len(set(entry.sounds)) == len(set(entry.labels)) == len(entry.sounds)
        assert all(read_arpabet(sound) == sound and sound.count("1") == 1 for sound in entry.sounds), word


def test_the_packaged_weights_were_trained_with_these_features_and_sentences():
    examples = read_examples()
    assert sum(map(is_right, examples)) >= 0.995 * len(examples)


def test_the_held_out_sentences_are_not_trained_on_and_have_their_recorded_score():
    examples = read_examples(BENCHMARKS / "homograph-sentences.txt")
    assert not {example.text for example in examples} & {example.text for example in read_examples()}
    recorded = json.loads((BENCHMARKS / "results" / "homographs.json").read_text())["everyday, held out"]
    assert 100 * sum(map(is_right, examples)) / len(examples) == pytest.approx(recorded["right %"], abs=1)


def test_text_without_a_homograph_does_not_load_the_classifier():
    code = """import sys; from unitcat.text.frontend import transcript
opened = []
sys.addaudithook(lambda event, details: event == "open" and opened.append(str(details[0])))
for text in ("It is far.", "Record it."):
    transcript(text)
    print(any(name.endswith("homograph_weights.bin") for name in opened), "scipy" in sys.modules)"""
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["False", "False", "True", "False"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from(["the", "To", "NOT", "and", "5", "", "é", "it's", ",", "?", "also"]), max_size=30
    ),
    st.sampled_from(sorted(SPELLINGS)),
    st.integers(0, 30),
)
def test_any_context_gives_one_of_the_readings(words, word, place):
    place = min(place, len(words))
    words.insert(place, word)
    assert (
        homograph_sound([Token(w.lower(), written=w) for w in words], place) in homograph_entry(word).sounds
    )
    spoken = [from_syllables(w.syllables) for w in transcript(" ".join(words)).words if w.text == word]
    assert spoken[0] in homograph_entry(word).sounds
