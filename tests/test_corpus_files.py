"""Every file that looks like a take is used or named, and another language or a second speaker is refused."""

import contextlib
import json
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

import unitcat
from unitcat.alignment.prepare import prepare, why_not_english
from unitcat.alignment.splitting import split
from unitcat.cli.main import main
from unitcat.corpus.layout import read_corpus
from unitcat.dsp.audio import read_audio, resample, write_audio
from unitcat.errors import UnitcatError
from unitcat.files import note_output
from unitcat.text.lexicon import Lexicon
from unitcat.voice.building import _check_one_speaker

LAYOUTS = {
    "beside": {"a.wav": "", "a.txt": "One."},
    "ljspeech": {"wavs/a.wav": "", "metadata.csv": "a|One.\n"},
    "festvox": {"wav/a.wav": "", "etc/txt.done.data": '( a "One." )\n'},
}
UNREAD = "format cannot be read"
STRAYS = [
    ({"memo.wma": "", "memo.txt": "Two."}, {"memo.wma": UNREAD}),
    ({"x/y/memo.WMA": "", "b.mkv": ""}, {"x/y/memo.WMA": UNREAD, "b.mkv": UNREAD}),
    ({"memo.amr": "", "more.csv": "memo.amr|Two.\n"}, {"memo.amr": UNREAD}),
    ({"memo": "RIFF0000WAVE", "b.wav.bak": "fLaC", "c.png": "?"}, {"memo": UNREAD, "b.wav.bak": UNREAD}),
    ({"x/memo.txt": "Two.", "y/memo.lab": "Three."}, {"memo": "x/memo.txt", "y/memo.lab": "no audio"}),
    ({"x/memo.TextGrid": "", "README.txt": "Hello."}, {"memo": "no audio"}),
    ({"x/memo.flac": ""}, {"memo": "no transcript"}),
    ({"day2/more.csv": "memo|Two.\n"}, {"day2/more.csv": "none of its ids"}),
]


def corpus_of(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8")
    return read_corpus(folder)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("files", "reasons"), STRAYS)
def test_stray_files_are_named(tmp_path, layout, files, reasons):
    corpus = corpus_of(tmp_path, LAYOUTS[layout] | files)
    assert [(take.id, take.text) for take in corpus.takes] == [("a", "One.")]
    assert corpus.skipped.keys() == reasons.keys()
    assert all(reason in corpus.skipped[name] for name, reason in reasons.items())


@pytest.mark.parametrize("audio", [{}, {"day1/1.wma": ""}])
def test_a_text_does_not_go_to_a_namesake_in_another_folder(tmp_path, audio):
    corpus = corpus_of(tmp_path, audio | {"day1/1.txt": "One.", "day2/1.txt": "Two.", "day2/1.wav": ""})
    assert [take.text for take in corpus.takes] == ["Two."]
    assert list(corpus.skipped) == (list(audio) or ["day1/1.txt"])


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("spare", ["a.mp3", "old/old/a.wav"])
def test_a_spare_copy_is_named_as_one(tmp_path, layout, spare):
    corpus = corpus_of(tmp_path, LAYOUTS[layout] | {spare: ""})
    (take,), (reason,) = corpus.takes, corpus.skipped.values()
    assert reason == f"{take.audio.relative_to(tmp_path).as_posix()} has the same name, and is used instead"


def test_synthetic_speech_never_outranks_a_recording(tmp_path):
    corpus_of(tmp_path, {"audio/a.flac": "", "wavs/a.wav": "", "lines.csv": "a|Go away.\n"})
    note_output(tmp_path / "wavs" / "a.wav")
    assert read_corpus(tmp_path).takes[0].audio.name == "a.flac"


def test_a_converted_copy_is_used(tmp_path):
    corpus = corpus_of(tmp_path, {"a.wma": "", "a.wav": "", "metadata.csv": "a.wma|One.\n"})
    assert corpus.takes[0].audio.name == "a.wav" and "used instead" in corpus.skipped["a.wma"]


def test_names_that_differ_only_in_case(tmp_path):
    files = {"a.wav": "", "A.wav": "", "a.txt": "One.", "b.wav": "", "b.WAV": "", "b.txt": "Two."}
    corpus = corpus_of(tmp_path, files)
    if len(list(tmp_path.iterdir())) < len(files):
        pytest.skip("this file system ignores case")
    assert [take.audio.name for take in corpus.takes] == ["a.wav"]
    assert len(corpus.skipped) == 4 and "could mean b.WAV or b.wav" in corpus.skipped["b.txt"]


def test_a_folder_that_cannot_be_opened_is_named(tmp_path):
    (tmp_path / "shut").mkdir(mode=0)
    try:
        if os.access(tmp_path / "shut", os.R_OK):
            pytest.skip("this user can open any folder")
        assert list(corpus_of(tmp_path, LAYOUTS["beside"]).skipped) == ["shut/"]
    finally:
        (tmp_path / "shut").chmod(0o700)


def test_a_folder_with_nothing_readable_says_what_it_has(tmp_path):
    with pytest.raises(UnitcatError, match="memo.wma.*WAV"):
        corpus_of(tmp_path, {"memo.wma": "", "memo.txt": "One."})


FOREIGN = [
    "Wir möchten morgen nach Bangkok fliegen. Leider gibt es keinen früheren Flug, also warten wir hier.",
    "Nous voudrions partir demain matin. Il n'y a plus de places dans le train, alors nous attendons.",
    "Queremos salir mañana por la tarde. No quedan asientos en el primer tren, así que esperamos aquí.",
    "Wij willen morgen naar huis gaan. Er is geen plaats in de eerste trein, dus we wachten hier nog.",
    "Vogliamo partire domani mattina. Non ci sono posti sul primo treno, quindi aspettiamo qui.",
    "Vi vill åka hem i morgon. Det finns inga platser på det första tåget, så vi väntar här.",
    "CHCEMY JUTRO WRÓCIĆ DO DOMU. NIE MA MIEJSC W PIERWSZYM POCIĄGU, WIĘC CZEKAMY TUTAJ.",
    "Tôi muốn bay đến Băng Cốc vào ngày mai, nhưng không còn chỗ.",
    "Мы хотим улететь завтра.",
    "我们想明天飞往曼谷。",
    "हम कल घर जाना चाहते हैं।",
]
ENGLISH = [
    "Oh.",
    "zero one two three four five six seven eight nine",
    "Call Siobhan Okonkwo. Call Przemysław Vukašinović. Next stop Llanfairfechan, Ystradgynlais, Pwllheli.",
    "the zorblat and the quenth met frumious glorps with snarfly twibbles",
    "A naïve fiancée ordered crème brûlée at the café.",
    "He wrote Москва on the envelope.",
    "12 345",
]


@pytest.mark.parametrize("text", FOREIGN + ENGLISH)
def test_only_other_languages_are_called_foreign(text):
    assert bool(why_not_english([text], Lexicon())) == (text in FOREIGN)


def test_no_few_sentences_of_the_starter_corpus_are_called_foreign():
    texts, lexicon = [take.text for take in read_corpus("starter").takes], Lexicon()
    assert not any(
        why_not_english(texts[n : n + size], lexicon) for size in (1, 3) for n in range(len(texts))
    )


@pytest.fixture
def german(small_corpus, tmp_path):
    """Eleven takes whose German texts are too long for them, and one that says "Oh." in any language."""
    for number, take in enumerate(small_corpus.takes[:12]):
        shutil.copy(take.audio, tmp_path)
        (tmp_path / f"{take.id}.txt").write_text(f"{FOREIGN[0]} " * 4 if number else "Oh.", "utf-8")
    (tmp_path / f"{small_corpus.takes[0].id}.lab").write_text("#\n0.2 125 pau\n0.4 125 ow\n")
    return tmp_path


@pytest.mark.parametrize("text", FOREIGN)
def test_a_build_refuses_another_language(small_corpus, text):
    takes = tuple(replace(take, text=text) for take in small_corpus.takes[:2])
    with pytest.raises(UnitcatError, match="not seem to be in English.*--language"):
        unitcat.build(replace(small_corpus, takes=takes))


@pytest.mark.parametrize("remembered", [None, "en"])
@pytest.mark.parametrize("command", ["build", "align", "info"])
def test_commands_refuse_another_language(german, tmp_path_factory, capsys, command, remembered):
    (german / "unitcat.json").write_text(json.dumps({"language": remembered}))
    output = tmp_path_factory.mktemp("out") / "made"
    assert main([command, str(german), *([] if command == "info" else ["-o", str(output)])])
    assert "--language" in capsys.readouterr().err and not output.exists()


def test_naming_english_outright_settles_it(german, capsys):
    (german / "memo.wma").touch()
    assert not main(["info", str(german), "--all", "--jobs", "1", "--language", "en"])
    printed = "".join(capsys.readouterr())
    assert "English" not in printed and f"memo.wma: its {UNREAD}" in printed


def test_english_is_refused_as_german_and_german_is_not_split_as_english(small_corpus, tmp_path):
    with pytest.raises(UnitcatError, match="English, not in de.*--language en"):
        unitcat.build(small_corpus, language="de")
    (tmp_path / "a.txt").write_text(FOREIGN[0], "utf-8")
    with pytest.raises(UnitcatError, match="--language"):
        split(small_corpus.takes[0].audio, tmp_path / "a.txt", tmp_path / "cut")


def test_a_folder_remembers_its_language(small_corpus, tmp_path, capsys):
    for take in small_corpus.takes[:3]:
        shutil.copy(take.audio, tmp_path)
        (tmp_path / f"{take.id}.txt").write_text(take.text)
    script = {take.id: "Another text." for take in small_corpus.takes[:3]}
    (tmp_path / "unitcat.json").write_text(json.dumps({"language": "en-gb", "script": script}))
    voice = unitcat.build(tmp_path)
    assert voice.language.code == "en-gb" and "unitcat.json" not in str(voice.report)
    assert not main(["info", str(tmp_path), "--jobs", "1"]) and "language en-gb" in capsys.readouterr().out
    assert prepare(read_corpus(tmp_path), language="en")[1].language == "en"
    with pytest.raises(UnitcatError, match="de and en-gb.*--language"):
        prepare(corpus_of(tmp_path, {"more/unitcat.json": '{"language": "de"}'}))
    with pytest.raises(UnitcatError, match="unitcat.json is damaged"):
        corpus_of(tmp_path, {"unitcat.json": "de"})


def test_two_speakers_are_told_apart_by_their_pitch(small_corpus, tmp_path):
    takes, lowered = list(small_corpus.takes[:20]), 1.5
    for number, take in list(enumerate(takes))[::2]:
        audio, label = tmp_path / f"{take.id}.wav", tmp_path / f"{take.id}.lab"
        write_audio(audio, resample(read_audio(take.audio)[0], 16000, round(16000 * lowered)), 16000)
        rows = [line.split(maxsplit=1) for line in take.label.read_text().partition("#\n")[2].splitlines()]
        label.write_text("#\n" + "".join(f"{float(end) * lowered:.3f} {rest}\n" for end, rest in rows))
        takes[number] = replace(take, audio=audio, label=label)
    mixed = replace(small_corpus, takes=tuple(takes))
    with pytest.raises(UnitcatError, match=f"several speakers.*{takes[0].id}.*--speaker all"):
        unitcat.build(mixed, keep_labels=True)
    assert len(unitcat.build(mixed, keep_labels=True, speaker="all").database.ids) == 20


@pytest.mark.parametrize(
    ("groups", "is_refused"),
    [
        ({110: 10, 190: 10}, True),
        ({110: 15, 190: 85}, True),
        ({165: 50, 190: 50}, False),  # two sittings
        ({110: 9, 190: 9}, False),  # too few to tell
        ({110: 31, 190: 9}, False),  # a reader who acts a part now and then
        ({110: 470, 190: 30}, False),
    ],
)
def test_only_two_large_groups_far_apart_are_two_speakers(groups, is_refused):
    hertz = np.repeat(list(groups), list(groups.values()))
    hertz = hertz * np.random.default_rng(0).lognormal(0, 0.04, len(hertz))
    with pytest.raises(UnitcatError, match="several speakers") if is_refused else contextlib.nullcontext():
        _check_one_speaker({f"take_{n}": f0 for n, f0 in enumerate(hertz)}, "mine")


@pytest.mark.parametrize("other", ["notes/a.txt", "txt/a.lab"])
def test_two_files_of_its_own_that_disagree_are_refused(tmp_path, other):
    files = {"wavs/a.wav": "", "txt/a.txt": "Gate 9 is shut.", other: "Gate nine is shut."}
    assert len(corpus_of(tmp_path, files).takes) == 1
    with pytest.raises(UnitcatError, match=f"{other} or txt/a.txt"):
        corpus_of(tmp_path, {other: "Rather too loud."})


@pytest.mark.parametrize("text", ["a|Go away.", "a\tGo away.", "0 46797 Go away.\n"])
def test_an_id_or_a_span_before_the_words_is_not_spoken(tmp_path, text):
    assert corpus_of(tmp_path, {"a.wav": "", "a.txt": text}).takes[0].text == "Go away."
