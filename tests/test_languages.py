"""Voices in other languages. The starter corpus stands in, read as British English or spelt in Cyrillic."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import unitcat
from unitcat import UnitcatError, UnitcatWarning
from unitcat.alignment.adapt import boundary_differences
from unitcat.alignment.prepare import prepare
from unitcat.cli.main import main
from unitcat.corpus.layout import read_corpus
from unitcat.corpus.script import pick_script
from unitcat.text.frontend import transcript
from unitcat.voice.presets import JOIN_NAMES

pytestmark = pytest.mark.filterwarnings("ignore:.*has no recording of some phones")
CYRILLIC = str.maketrans("abcdefghijklmnopqrstuvwxyz", "абцдефгхижклмнопщрстувюшыз")


def in_cyrillic(text):
    return text.lower().translate(CYRILLIC)


def folder_of(takes, path, spelt=str):
    path.mkdir()
    for take in takes:
        (path / take.audio.name).write_bytes(take.audio.read_bytes())
    (path / "metadata.csv").write_text("".join(f"{t.id}|{spelt(t.text)}\n" for t in takes), encoding="utf-8")
    return str(path)


@pytest.fixture(scope="module")
def corpus():
    whole = read_corpus("starter")
    return replace(whole, takes=whole.takes[:50])


@pytest.fixture(scope="module")
def british(corpus):
    return unitcat.build(corpus, language="en-GB", ignore_labels=True)


@pytest.fixture(scope="module")
def lettered(corpus):
    takes = tuple(replace(t, text=in_cyrillic(t.text), label=None) for t in corpus.takes[:12])
    return unitcat.build(replace(corpus, takes=takes), language="letters")


def test_a_british_voice_has_british_pronunciations(british):
    assert british.language.code == "en-gb" and len(british.report.label_source) >= 48
    assert british.say("Far.").utterance.phones == ("pau", "f", "ɑː", "pau")


def test_the_flat_start_finds_the_words_where_the_labels_have_them(british, corpus):
    def starts(recording):
        ends = np.array(recording.utterance.ends)[[span.start - 1 for span in recording.utterance.word_spans]]
        return ends - ends[0]

    truth, gaps = {r.id: starts(r) for r in prepare(corpus)[0]}, []
    for recording in map(british.database.recording, range(len(british.database.ids))):
        if len(found := starts(recording)) == len(truth[recording.id]):
            gaps += list(np.abs(np.diff(found) - np.diff(truth[recording.id])))
    assert len(gaps) > 300 and np.median(gaps) < 0.025


@pytest.mark.parametrize(
    "options",
    [{"engine": "frames"}, {"engine": "clt"}, {"engine": "clt", "units": 2, "neighbours": True}]
    + [{"join": name} for name in JOIN_NAMES]
    + [
        {"unit": "phone"},
        {"unit": "diphone"},
        {"smooth": "ldm"},
        {"targets": {"spectrum": 1, "duration": 1, "f0": 1}},
    ],
    ids=str,
)
def test_every_engine_and_cost_speaks_another_script(lettered, options):
    speech = lettered.say(in_cyrillic("Is the rain cold?"), **options)
    assert "".join(speech.utterance.phones[1:-1]) == in_cyrillic("istheraincold")
    assert 0.5 < speech.seconds < 4 and speech.samples.std() > 0.01


def test_a_voice_rebuilds_a_recording(lettered):
    own = lettered.database.recording(1)
    assert set(lettered.resynth(own.samples, own.rate).units.label) <= set(lettered.language.phones)


@pytest.mark.parametrize("engine", [None, "clt"])
def test_a_saved_voice_remembers_its_language(lettered, tmp_path, engine):
    lettered.save(tmp_path / "voice", engine=engine)
    again, text = unitcat.load(tmp_path / "voice"), in_cyrillic("The rain is cold.")
    assert again.language == lettered.language
    assert np.array_equal(again.say(text).samples, lettered.say(text, engine=engine).samples)


def test_the_paper_preset_does_without_its_rules(small_corpus, tmp_path):
    few = replace(small_corpus, takes=small_corpus.takes[:6])
    assert unitcat.build(few, language="en-gb", preset="paper").say("The ferry.").seconds > 0.3
    with pytest.raises(UnitcatError, match="for American English"):
        unitcat.build(few, language="en-gb", preset="paper", rules=tmp_path / "my.rules")


def test_a_sound_that_the_voice_lacks_gets_a_stand_in(british):
    with pytest.warns(UnitcatWarning, match="stands in for ɲ"):
        speech = british.say("Onion.", lexicon={"onion": "ˈʌ ɲ ə n"})
    assert speech.utterance.phones[2] in british.language.classes["nasal"]


def test_an_utterance_of_another_language_is_refused(british, small_voice):
    assert british.say(transcript("Hello.", language="en-gb")).seconds > 0.3
    for voice, language in [(british, "en"), (small_voice, "de")]:
        with pytest.raises(UnitcatError, match="speaks the language"):
            voice.say(transcript("Hallo.", language=language))


def test_many_threads_get_the_same_speech(british):
    texts = [f"Take {n} of the {n + 40} tickets." for n in range(16)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(british.say, texts))
    assert all(
        np.array_equal(s.samples, british.say(t).samples) for s, t in zip(together, texts, strict=True)
    )


def test_wrong_texts_are_screened_out_and_odd_ones_break_nothing(corpus):
    takes = list(corpus.takes[:30])
    for number, text in {3: takes[20].text, 7: "你好", 9: "1984 € (en) Привет", 11: "..."}.items():
        takes[number] = replace(takes[number], text=text)
    _, report = prepare(replace(corpus, takes=tuple(takes)), language="en-gb", ignore_labels=True)
    assert set(report.left_out) >= {takes[n].id for n in (3, 7, 9, 11)} and len(report.left_out) <= 5


def test_labels_in_another_phone_set_keep_their_times(corpus):
    own, report = prepare(corpus, language="en-gb")
    assert len(own) == 50 and set(report.label_source.values()) == {"lab"} and "ʃ" in report.phones
    for ours, theirs in zip(own, prepare(corpus)[0], strict=True):
        assert ours.utterance.ends == theirs.utterance.ends


def test_a_lexicon_may_name_phones_as_the_labels_do(small_corpus):
    few = replace(small_corpus, takes=small_corpus.takes[:8])
    english = prepare(few)[0]
    lexicon = {word.text: " ".join(word.phones) + " " for r in english for word in r.utterance.words}
    own, report = prepare(few, language="xx", lexicon=lexicon)
    assert not report.guessed and not boundary_differences(own, english).any()
    assert [r.utterance.phones for r in own] == [r.utterance.phones for r in english]


def test_the_commands_take_a_language(corpus, tmp_path, capsys):
    folder = folder_of(corpus.takes[:10], tmp_path / "corpus", in_cyrillic)
    flags, voice = ["--language", "letters", "--jobs", "1"], str(tmp_path / "voice")
    assert not main(["align", folder, "-o", f"{folder}/grids", *flags])
    assert '"ф"' in (tmp_path / "corpus/grids/starter_0001.TextGrid").read_text(encoding="utf-8")
    assert not main(["info", folder, *flags]) and not main(["build", folder, "-o", voice, *flags])
    assert capsys.readouterr().out.count("Labels: 10 textgrid") == 2

    (text := tmp_path / "text.txt").write_text(
        in_cyrillic("We all sat down.\nQuiz the lazy vixen.\n"), encoding="utf-8"
    )
    assert not main(["say", "-f", str(text), "--voice", voice, "-o", str(tmp_path / "out.wav")])
    assert not main(["script", str(text), "--corpus", voice, "-n", "1"])
    assert in_cyrillic("lazy vixen") in capsys.readouterr().out
    assert not main(["phones", "--language", "es", "dos"]) and capsys.readouterr().out == "dos\td o s\n"


def test_a_script_is_chosen_sentence_by_sentence():
    text = "Мама мыла раму. Щука живёт в озере! Это т.е. не всё? Мама мыла раму."
    assert {prompt.text for prompt in pick_script(text, language="ru")} >= {
        "Мама мыла раму.",
        "Щука живёт в озере!",
    }


def test_without_the_extra_there_is_one_line_that_names_it():
    code = "import sys; sys.modules['phonemizer'] = None; from unitcat.cli.main import main; sys.exit(main())"
    run = [sys.executable, "-c", code, "phones", "ja", "--language"]
    done = subprocess.run([*run, "de"], capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "'languages' extra" in done.stderr
    assert subprocess.run([*run, "letters"], capture_output=True, text=True).stdout == "ja\tj a\n"
