"""Festival utterance files: what is read, what is refused, and how labels reach recordings."""

import io
import tarfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from unitcat.corpus.labels import _read_utterance, find_festival_utterances, with_festival_prosody
from unitcat.corpus.recording import Recording
from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.phones import PHONEMES
from unitcat.text.utterance import ACCENTS, TONES, Syllable, Utterance, Word

examples = settings(max_examples=60, deadline=None, suppress_health_check=list(HealthCheck), database=None)


def relation(name, trees):
    """Trees of (item, children) as the lines of a relation, last node first as Festival writes them."""
    rows = []

    def add(siblings, parent):
        numbers = range(len(rows) + 1, len(rows) + 1 + len(siblings))
        for n, (item, _) in zip(numbers, siblings, strict=True):
            first, last = n == numbers[0], n == numbers[-1]
            rows.append([n, item, parent * first, 0, (n + 1) * (not last), (n - 1) * (not first)])
        for n, (_, children) in zip(numbers, siblings, strict=True):
            rows[n - 1][3] = add(children, n)
        return numbers[0] if siblings else 0

    add(trees, 0)
    return [f"Relation {name} ; ()", *(" ".join(map(str, row)) for row in rows[::-1]), "End_of_Relation"]


def festival_text(utterance):
    items = []

    def item(name, **features):
        quoted = '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
        items.append(
            f"{len(items) + 1} name {quoted} ; " + "".join(f"{k} {v} ; " for k, v in features.items())
        )
        return len(items)

    segments = [(item(p, end=end), []) for p, end in zip(utterance.phones, utterance.ends, strict=True)]
    words, intonation = [], []
    for word, span in zip(utterance.words, utterance.word_spans, strict=True):
        phones, syllables = iter(segments[span.start : span.stop]), []
        for number, syllable in enumerate(word.syllables, 1):
            syllables.append((item("syl", stress=syllable.stress), [next(phones) for _ in syllable.phones]))
            events = [syllable.accent, word.tone if number == len(word.syllables) else ""]
            intonation.append((syllables[-1][0], [(item(event), []) for event in events if event]))
        words += [(item(word.text), syllables), (item(","), [])]
    lines = [
        "EST_File utterance",
        "EST_Header_End",
        "Stream_Items",
        *items,
        "End_of_Stream_Items",
        "Relations",
    ]
    for name, trees in [("Segment", segments), ("SylStructure", words), ("Intonation", intonation)]:
        lines += relation(name, trees)
    return "\n".join([*lines, "End_of_Relations", "End_of_Utterance", ""])


def timed(*words):
    words = (*words[:-1], replace(words[-1], pause=True))
    return Utterance(words, tuple((n + 1) / 10 for n in range(len(Utterance(words).phones))))


def word(text, *syllables, **fields):
    return Word(text, tuple(Syllable(tuple(p.split()), *rest) for p, *rest in syllables), **fields)


def recording(name, utterance):
    return Recording(name, np.zeros(len(utterance.phones) * 1600, np.int16), 16000, utterance)


@pytest.fixture
def read(tmp_path):
    def read(content):
        return _read_utterance(
            content if isinstance(content, bytes) else content.encode(), tmp_path / "a.utt"
        )

    return read


phones = st.lists(st.sampled_from(PHONEMES[1:]), min_size=1, max_size=3).map(tuple)
syllables = st.builds(Syllable, phones, st.integers(0, 2), st.sampled_from(ACCENTS))
words = st.builds(
    Word,
    st.text('abé; "\\', min_size=1, max_size=5),
    st.lists(syllables, min_size=1, max_size=3).map(tuple),
    st.sampled_from(TONES),
    st.booleans(),
)
SAMPLE = timed(word("we", ("w iy", 1), tone="L-H%"), word("fly", ("f l ay", 1, "L+H*"), tone="L-L%"))
TEXT = festival_text(SAMPLE)


@examples
@given(st.lists(words, min_size=1, max_size=4))
def test_any_utterance_comes_back(read, words):
    assert read(festival_text(timed(*words))).words == timed(*words).words


@examples
@given(st.integers(0, len(TEXT)), st.integers(0, 20), st.text("0123456789 \n;-.naif", max_size=4))
def test_damage_gives_an_utterance_or_one_line(read, at, cut, inserted):
    try:
        utterance = read(TEXT[:at] + inserted + TEXT[at + cut :])
    except UnitcatError as error:
        assert "a.utt" in str(error) and "\n" not in str(error)
    else:
        assert utterance.words[-1].pause and all(word.phones for word in utterance.words)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r", " \n"])
def test_encodings_and_line_ends(read, encoding, end):
    assert read(TEXT.replace("\n", end).encode(encoding)).words == SAMPLE.words


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "not a Festival"),
        (bytes(range(256)), "not a text file"),
        (TEXT[: TEXT.index("Relation SylStructure") + 40], "cut short"),
        (TEXT[: TEXT.index("Relation Intonation") + 40], "cut short"),
        (TEXT.replace("Relation SylStructure", "Relation Other"), "do not account"),
        (TEXT.replace('"ay"', '"ai"'), "'ai' is not"),
        (TEXT.replace("end 0.3", "end 0.1"), "out of order"),
        (TEXT.replace("end 0.3", "end nan"), "out of order"),
        (TEXT.replace("2 2 0 0 3 1", "2 2 0 0 1 1"), "damaged"),
    ],
    ids=["empty", "binary", "cut early", "cut late", "no words", "foreign", "backwards", "nan", "cycle"],
)
def test_bad_files(read, content, reason):
    with pytest.raises(UnitcatError, match=reason):
        read(content)


def test_rare_labels_are_reduced_and_possessives_joined(read):
    utterance = timed(word("Joe", ("jh ow", 1, "L*+H")), word("'s", ("z",), tone="H-L%"))
    assert read(festival_text(utterance)).words == (
        word("joe's", ("jh ow z", 1, "L*"), tone="L-H%", pause=True),
    )


def test_a_recording_keeps_its_own_phones_pauses_and_times(tmp_path):
    (tmp_path / "a.utt").write_text(TEXT)
    own = timed(
        word("oh", ("ow", 1, "H*")), word("we", ("w ih", 1, "H*"), pause=True), word("fly", ("f l ay",))
    )
    labelled = with_festival_prosody([recording("a", own)], tmp_path)[0].utterance
    assert (labelled.phones, labelled.ends) == (own.phones, own.ends)
    assert [(w.syllables[0].accent, w.tone) for w in labelled.words] == [
        ("H*", ""),
        ("", "L-H%"),
        ("L+H*", "L-L%"),
    ]


def test_an_archive_is_read_in_place_and_a_bad_member_costs_only_its_labels(tmp_path):
    assert find_festival_utterances(tmp_path) is None
    with tarfile.open(tmp_path / "festival-utts.tar.xz", "w:xz") as archive:
        for name, data in [("festival/utts/a.utt", TEXT.encode()), ("festival/utts/b.utt", b"nothing")]:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    plain = timed(word("we", ("w iy",)), word("fly", ("f l ay",)))
    source = find_festival_utterances(tmp_path)
    with pytest.warns(UnitcatWarning, match="2 of 3 recordings"):
        result = with_festival_prosody([recording(name, plain) for name in "abc"], source)
    assert [r.utterance for r in result] == [SAMPLE, plain, plain]
    assert not (tmp_path / "festival").exists()
    source.write_bytes(source.read_bytes()[:100])
    with pytest.raises(UnitcatError, match="damaged"):
        with_festival_prosody([recording("a", plain)], source)
