"""Whole folders of recordings, made from the starter corpus and then mistreated."""

import contextlib
import json
import shutil
import sys
from dataclasses import replace

import joblib
import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from unitcat.alignment.matching import match_labels
from unitcat.alignment.prepare import Report, prepare
from unitcat.corpus._screening import MAX_TAKE_SECONDS
from unitcat.corpus.labels import Labels, Segment, read_labels
from unitcat.corpus.layout import read_corpus
from unitcat.corpus.script import pick_script
from unitcat.corpus.textgrid import write_textgrids
from unitcat.documents.document import Document
from unitcat.dsp.audio import read_audio, resample
from unitcat.errors import UnitcatError
from unitcat.text.frontend import transcript
from unitcat.text.lexicon import Lexicon
from unitcat.text.phones import PHONES

RATE = 16000
STARTER = read_corpus("starter")
TAKES = STARTER.takes[:8]
FEW = replace(STARTER, takes=TAKES)
seeded = settings(
    max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path_factory.getbasetemp() / "corpus-cache"))


@pytest.fixture(params=["pocketsphinx", "flat start"])
def either_aligner(request, monkeypatch):
    if request.param == "pocketsphinx":
        pytest.importorskip("pocketsphinx", exc_type=ImportError)
    else:
        monkeypatch.setitem(sys.modules, "pocketsphinx", None)


def audio(take):
    return read_audio(take.audio)[0]


def put(path, content, rate=RATE, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    else:
        soundfile.write(path, content, rate, **options)
    return path


def copy(folder, takes=TAKES, *, labels=False):
    for take in takes:
        put(folder / "wavs" / f"{take.id}.wav", audio(take))
        if labels:
            put(folder / "lab" / f"{take.id}.lab", take.label.read_text())
    put(folder / "metadata.csv", "".join(f"{take.id}|{take.text}\n" for take in takes))
    return folder


def test_the_starter_corpus_is_small_whole_and_credited():
    assert sum(path.stat().st_size for path in STARTER.folder.rglob("*") if path.is_file()) <= 8e6
    assert "SYNTHETIC" in (STARTER.folder / "COPYING").read_text()
    recordings, report = prepare(STARTER)
    assert len(recordings) > 300 and not (report.left_out or report.suspect or report.missing_phones)
    assert (
        len(report.diphones) > 1000 and Report.from_json(json.loads(json.dumps(report.to_json()))) == report
    )
    for recording in recordings:
        frames = np.diff(recording.boundaries)
        pauses = frames[np.array(recording.utterance.phones) == "pau"]
        assert frames.min() >= 1 and pauses.min() >= 8 and all(10 <= n <= 50 for n in pauses[[0, -1]])


@pytest.mark.parametrize("suffix", [".txt", ".lab"])
def test_text_beside_each_recording_in_untidy_folders(tmp_path, suffix):
    folder = tmp_path / "Zoë's takes [1]"
    for number, take in enumerate(TAKES[:3]):
        place = folder / f"day {number}" / "déjà vu"
        put(place / f"{take.id}.WAV", "")
        put(place / f"{take.id}{suffix}", f"{take.text}\n")
        for junk in (".DS_Store", f"._{take.id}.WAV", f"._{take.id}{suffix}"):
            put(place / junk, "\0\5")
    put(folder / "README.txt", "Recorded in May, at home.\nLicence: none\n")
    corpus = read_corpus(folder)
    assert [(t.id, t.text, t.label) for t in corpus.takes] == [(t.id, t.text, None) for t in TAKES[:3]]
    assert not corpus.skipped and corpus.name == folder.name
    put(place / f"lost{suffix}", "This was never recorded.")
    assert list(read_corpus(folder).skipped) == ["lost"]


def test_names_decide_and_never_position(tmp_path):
    for name in ("digits/1", "letters/1", "digits/2", "a/x", "b/x", "stray", "same", "twice"):
        put(tmp_path / f"{name}.wav", "")
    lines = "letters/1|Won. lost|Lost. digits/1|One. other/2|Too. digits/2|Two. x|Ex. same|So. same|So."
    put(tmp_path / "prompts.txt", lines.replace(" ", "\n") + "\ntwice|Yes.\ntwice|No.")
    corpus = read_corpus(tmp_path)
    assert {t.id: t.text for t in corpus.takes} == {
        "digits_1": "One.",
        "letters_1": "Won.",
        "2": "Two.",
        "same": "So.",
    }
    assert {"lost", "other/2", "x", "a_x", "b_x", "stray", "twice"} < set(corpus.skipped)
    assert "lines 9 and 10" in corpus.skipped["twice"] and "could mean" in corpus.skipped["x"]
    assert [take.id for take in read_corpus(tmp_path, exclude=["*_1", "s*"]).takes] == ["2"]


def test_an_id_cannot_reach_outside_the_corpus(tmp_path):
    put(tmp_path / "outside.wav", "")
    put(tmp_path / "corpus" / "a.wav", "")
    put(tmp_path / "corpus" / "metadata.csv", f"a|In.\n../outside|Out.\n{tmp_path}/outside.wav|Out.\n")
    assert [take.id for take in read_corpus(tmp_path / "corpus").takes] == ["a"]


def test_folders_that_are_no_corpus(tmp_path):
    with pytest.raises(UnitcatError, match="no corpus"):
        read_corpus(tmp_path / "missing")
    with pytest.raises(UnitcatError, match="no recordings"):
        read_corpus(tmp_path)
    put(tmp_path / "a.wav", "not audio")
    with pytest.raises(UnitcatError, match="metadata.csv"):
        read_corpus(tmp_path)
    put(tmp_path / "a.txt", "Hello.")
    with pytest.raises(UnitcatError, match="a: the file is .*not audio"):
        prepare(read_corpus(tmp_path))
    with pytest.raises(UnitcatError, match="not a folder with labels"):
        read_corpus(tmp_path, labels=tmp_path / "missing")


@pytest.mark.usefixtures("either_aligner")
def test_mixed_audio_gives_what_clean_audio_does(tmp_path):
    forms = [
        (".WAV", 22050, {"subtype": "PCM_24"}),
        (".wav", 22050, {"subtype": "FLOAT"}),
        (".flac", 96000, {}),
        (".ogg", 44100, {}),
        (".mp3", 48000, {}),
        (".wav", 8000, {}),
    ]
    rng, takes = np.random.default_rng(0), TAKES[: len(forms)]
    for number, (take, (suffix, rate, options)) in enumerate(zip(takes, forms, strict=True)):
        samples = resample(np.pad(audio(take), 2 * RATE), RATE, rate) / (1 + 3 * number) + 0.05
        samples += rng.normal(0, 2e-5, len(samples))
        put(tmp_path / f"{take.id}{suffix}", np.c_[samples, samples], rate, **options)
        put(tmp_path / f"{take.id}.txt", take.text)
    recordings, report = prepare(read_corpus(tmp_path))
    assert not report.left_out and {recording.rate for recording in recordings} == {24000}
    for mixed, clean in zip(recordings, prepare(replace(STARTER, takes=takes))[0], strict=True):
        starts = [r.offset + r.utterance.ends[0] for r in (mixed, clean)]
        assert abs(starts[0] - starts[1] - 2) < 0.1 and abs(mixed.seconds - clean.seconds) < 0.35
        assert abs(20 * np.log10(mixed.samples.std() / clean.samples.std())) < 1.5
        assert abs(mixed.samples.mean()) < 0.003 and np.abs(mixed.samples).max() < 0.99


@pytest.mark.usefixtures("either_aligner")
def test_bad_takes_are_named_and_the_rest_go_on(tmp_path):
    speech, hiss = audio(TAKES[0]), np.random.default_rng(0).normal(0, 0.1, 2 * RATE)
    bad = {
        "silent.wav": (np.zeros(RATE), "silent"),
        "hiss.wav": (hiss, "noise"),
        "hum.wav": (0.3 * np.sin(np.arange(RATE) / 20), "noise"),
        "nothing.wav": ("", "empty"),
        "header.wav": (speech[:0], "empty"),
        "words.wav": ("RIFF and some words", "not audio"),
        "cut.wav": (speech, "truncated"),
        "cut2.flac": (speech, "truncated|damaged"),
        "cut3.ogg": (speech, "truncated|match|too long"),
        "cut4.mp3": (speech, "truncated|match|too long"),
        "stopped.wav": (speech[: len(speech) // 2], "match|too long"),
        "long.flac": (np.zeros((MAX_TAKE_SECONDS + 1) * RATE), "limit"),
    }
    copy(tmp_path, TAKES[:2], labels=True)
    for name, (content, _) in bad.items():
        path = put(tmp_path / name, content)
        put(path.with_suffix(".txt"), TAKES[0].text)
        if name.startswith("cut"):
            path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    recordings, report = prepare(read_corpus(tmp_path))
    assert [recording.id for recording in recordings] == [take.id for take in TAKES[:2]]
    for name, (_, reasons) in bad.items():
        assert any(reason in report.left_out[name.split(".")[0]] for reason in reasons.split("|")), name


@pytest.mark.usefixtures("either_aligner")
def test_wrong_texts_are_left_out_and_odd_words_are_guessed():
    texts = [take.text for take in TAKES]
    texts[0], texts[1] = texts[1], texts[0]
    texts[2] = texts[2].replace("coffee", "cófee")
    texts[3] = texts[3].rsplit(maxsplit=3)[0]
    texts[4] = "[cough] " + texts[4]
    texts[5] = "…"
    corpus = replace(
        FEW, takes=tuple(replace(take, text=text) for take, text in zip(TAKES, texts, strict=True))
    )
    for ignore_labels in (True, False):
        _, report = prepare(corpus, ignore_labels=ignore_labels)
        assert set(report.left_out) == {TAKES[i].id for i in (0, 1, 3, 5)}
        assert len(report.guessed) == 1 and "fee" in str(report)
    lexicon = Lexicon({"cofee": "K AO1 F IY0"})
    assert not prepare(replace(corpus, takes=corpus.takes[2:3]), lexicon=lexicon)[1].guessed


@pytest.mark.usefixtures("either_aligner")
def test_bad_labels_cost_one_take_and_can_be_ignored(tmp_path):
    copy(tmp_path, TAKES[:3], labels=True)
    first, second = (tmp_path / "lab" / f"{take.id}.lab" for take in TAKES[:2])
    put(first, first.read_text().replace(" dh", " xx", 1))
    put(second, second.read_text().replace(" ay", " spn", 1))
    _, report = prepare(read_corpus(tmp_path))
    assert f"{first.name}, line 3: unknown phone" in report.left_out[TAKES[0].id]
    assert report.label_source == {TAKES[1].id: "aligned", TAKES[2].id: "lab"}
    assert list(prepare(read_corpus(tmp_path), ignore_labels=True)[1].label_source.values()) == 3 * [
        "aligned"
    ]


def test_a_master_label_file_serves_every_take(tmp_path):
    entries = ["#!MLF!#"]
    for take in TAKES[:3]:
        phones = read_labels(take.label).phones
        entries += [
            f'"*/{take.id}.lab"',
            *(f"{p.start * 1e7:.0f} {p.end * 1e7:.0f} {p.name}" for p in phones),
            ".",
        ]
    put(copy(tmp_path, TAKES[:3]) / "aligned.mlf", "\n".join(entries))
    recordings, report = prepare(read_corpus(tmp_path))
    assert set(report.label_source.values()) == {"mlf"}
    assert [r.utterance for r in recordings] == [r.utterance for r in prepare(FEW)[0][:3]]


@pytest.mark.parametrize("ignore_labels", [False, True])
def test_textgrids_give_back_the_same_recordings(tmp_path, ignore_labels):
    folder = copy(tmp_path / "corpus", labels=True)
    tight = audio(TAKES[0])[round(0.17 * RATE) : -round(0.2 * RATE)]  # needs silence added at both ends
    put(folder / "tight.wav", tight)
    put(folder / "tight.txt", TAKES[0].text)
    corpus = read_corpus(folder)
    before, _ = prepare(corpus, ignore_labels=ignore_labels)
    assert before[-1].offset < 0
    write_textgrids(tmp_path / "grids", before, corpus)
    after, report = prepare(read_corpus(folder, labels=tmp_path / "grids"))
    assert set(report.label_source.values()) == {"textgrid"}
    for a, b in zip(before, after, strict=True):
        assert a.utterance == b.utterance and a.offset == b.offset and np.array_equal(a.pcm, b.pcm)


def test_corrections_feed_the_next_build_and_survive_it(tmp_path):
    corpus = read_corpus(copy(tmp_path, TAKES[:1], labels=True))
    (before,), _ = prepare(corpus)
    (grid,) = write_textgrids(tmp_path / "grids", [before], corpus)
    old = before.utterance.ends[1] + before.offset
    text = grid.read_text().replace(f"= {old:g} ", f"= {old + 0.01:g} ").replace('"ferry"', '"Fairy"')
    put(grid, text := text.replace('"eh"', '"EY1"', 1))
    corpus = read_corpus(tmp_path)
    (after,), _ = prepare(corpus)
    assert after.boundaries[2] == before.boundaries[2] + 2
    assert (after.utterance.words[1].text, after.utterance.words[1].phones) == (
        "fairy",
        ("f", "ey", "r", "iy"),
    )
    assert write_textgrids(tmp_path / "grids", [after], corpus) == [] and grid.read_text() == text
    (tmp_path / "metadata.csv").unlink()
    assert read_corpus(tmp_path).takes[0].text.startswith("the Fairy leaves")
    put(grid, text.replace('"Fairy"', '"??"'))
    assert prepare(read_corpus(tmp_path))[0][0].utterance.words[1].phones == ("f", "ey", "r", "iy")
    with pytest.raises(UnitcatError, match="is an input"):
        write_textgrids(tmp_path / "grids", [before], corpus, force=True)
    assert '"??"' in grid.read_text()


@pytest.mark.usefixtures("either_aligner")
def test_alignment_is_kept_and_depends_on_neither_order_nor_workers(tmp_path, monkeypatch):
    corpus = replace(STARTER, takes=TAKES[:3])
    forwards, _ = prepare(corpus, ignore_labels=True)
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path / "fresh"))
    with joblib.parallel_config("threading", n_jobs=2):
        backwards, _ = prepare(replace(corpus, takes=corpus.takes[::-1]), ignore_labels=True)
    assert [r.utterance for r in forwards] == [r.utterance for r in backwards[::-1]]
    kept = {path: path.stat().st_ino for path in (tmp_path / "fresh").rglob("analyses/*")}
    moved = replace(TAKES[0], audio=shutil.copy(TAKES[0].audio, tmp_path / "moved.ogg"))
    again, _ = prepare(replace(corpus, takes=(moved, *TAKES[1:3])), ignore_labels=True)
    assert again[0].utterance == forwards[0].utterance
    assert kept and kept == {path: path.stat().st_ino for path in (tmp_path / "fresh").rglob("analyses/*")}


@seeded
@given(st.sampled_from([".wav", ".flac", ".ogg"]), st.integers(0, 120), st.binary(min_size=1, max_size=4))
def test_any_damaged_header_gives_a_recording_or_an_error(tmp_path, suffix, at, junk):
    path = put(tmp_path / f"a{suffix}", audio(TAKES[0])[:RATE])
    data = path.read_bytes()
    path.write_bytes(data[:at] + junk + data[at + len(junk) :])
    take = replace(TAKES[0], audio=path, text="The", label=put(tmp_path / "a.lab", "#\n.2 1 dh\n.3 1 ax\n"))
    with contextlib.suppress(UnitcatError):
        assert prepare(replace(STARTER, takes=(take,)))[0][0].utterance.text == "the"


@seeded
@given(data=st.data())
def test_matching_keeps_every_labelled_phone_in_order(data):
    expected = transcript("I would like to fly to Bangkok, she said.")
    names = [phone for phone in expected.phones if phone != "pau"]
    for _ in range(3):
        at = data.draw(st.integers(0, len(names)))
        names[at : at + data.draw(st.integers(0, 1))] = data.draw(
            st.lists(st.sampled_from(PHONES[1:]), max_size=2)
        )
    now, phones = 0.0, []
    for name in names:
        start = now + data.draw(st.sampled_from([0, 0, 0, 0.02, 0.2]))
        phones.append(Segment(name, start, now := start + data.draw(st.sampled_from([0.001, 0.08]))))
    spoken = match_labels(expected, Labels(tuple(phones)))
    assert [phone for phone in spoken.phones if phone != "pau"] == names
    assert np.diff(spoken.ends)[:-1].min() > 0.0049 and spoken.words[-1].tone == expected.words[-1].tone


def test_a_script_fills_gaps_faster_than_reading_on():
    _, report = prepare(replace(STARTER, takes=TAKES[:3]))
    rest = [take.text for take in STARTER.takes[8:150]]
    prompts = pick_script(" ".join(rest), report, count=10)
    new = [diphone for prompt in prompts for diphone in prompt.new_diphones]
    assert len(new) == len(set(new) - set(report.diphones)) and {prompt.text for prompt in prompts} < set(
        rest
    )
    assert len(new) > sum(len(p.new_diphones) for p in pick_script(rest[:10], report, count=10))
    phones = {phone for prompt in prompts for phone in transcript(prompt.text).phones}
    assert report.missing_phones and phones >= set(report.missing_phones)


def test_a_script_is_picked_from_subtitles_without_their_marks():
    cues = "1\n00:00:01,000 --> 00:00:02,000\n- Is the kettle\n\n2\n00:00:02,000 --> 00:00:03,000\n"
    prompts = pick_script(cues + "on yet?\n- We have no tea.\n")
    assert {prompt.text for prompt in prompts} == {"Is the kettle on yet?", "We have no tea."}


@pytest.mark.parametrize(
    ("name", "line"),
    [("a.data", '( a{0} "{1}" )'), ("a.txt", "ANNA\t{1}"), ("a.csv", "a{0},{1}"), ("no_ids.csv", "{1}")],
)
def test_a_script_is_picked_from_a_transcript_without_its_ids(tmp_path, name, line):
    texts = ["Is the kettle on yet?", "Well, we have no tea."]
    (tmp_path / name).write_text("\n".join(line.format(*own) for own in enumerate(texts)))
    assert {prompt.text for prompt in pick_script(Document(tmp_path / name))} == set(texts)
