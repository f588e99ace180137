"""Takes are joined end to end, so that the truth is known, and must come apart again."""

import re
import tracemalloc

import numpy as np
import pytest
import soundfile
from test_documents import epub

import unitcat
from unitcat import book
from unitcat.alignment.splitting import in_sentences, split
from unitcat.cli.main import main
from unitcat.corpus.labels import read_labels
from unitcat.corpus.layout import read_corpus
from unitcat.dsp.audio import read_audio, resample, to_pcm, write_audio
from unitcat.errors import UnitcatError
from unitcat.text.lexicon import Lexicon


@pytest.fixture(scope="module")
def takes():
    """ARCTIC's, where it is at hand. Or the starter's, made deeper so that the models do not know it."""
    name = book.corpus()
    found = [take for take in read_corpus(name).takes[200:] if not re.search(r"[.?!] |--", take.text)]
    return found, 16000 if name == "slt" else 14000


def join(folder, takes, heard, written, rate=16000):
    """Write a recording of the takes `heard`, and the text of those `written`. Give each one's speech."""
    (takes, pitch), sounds, spans, now = takes, [], {}, 0.0
    for number in heard:
        sounds.append(resample(read_audio(takes[number].audio, 16000)[0], pitch, rate))
        phones = read_labels(takes[number].label).phones
        times = now + np.array([phones[0].start, phones[-1].end]) * 16000 / pitch
        spans.setdefault(takes[number].text, []).append(times)
        now += len(sounds[-1]) / rate
    write_audio(folder / "long.flac", sounds, rate)
    (folder / "long.txt").write_text("\n\n".join(takes[number].text for number in written))
    return spans


def cut(folder):
    corpus = split(folder / "long.flac", folder / "long.txt", folder / "cut")
    times = re.findall(r"(?m)^long_\d+: (\S+) to (\S+) s", (folder / "cut" / "split.log").read_text())
    return corpus, np.array(times, float)


CASES = {
    "as written": (range(30), range(30)),
    "a preamble": (range(30), range(14, 30)),
    "text that runs on": (range(15), range(150)),
    "sound that runs on": (range(40), range(12)),
    "a chapter from the middle of a book": (range(130, 150), [*range(130)] * 3 + [*range(130, 160)]),
    "skipped sentences": ([*range(5), *range(6, 15), *range(18, 30)], range(30)),
    "skipped pages": ([*range(15), *range(120, 140)], range(140)),
    "repeated sentences": ([*range(6), 5, *range(6, 20), 17, 18, 19, *range(20, 30)], range(30)),
    "an aside": ([*range(10), 100, *range(10, 20), *range(101, 121), *range(20, 30)], range(30)),
    "a few seconds": (range(3), range(3)),
}


@pytest.mark.parametrize("case", CASES)
def test_each_sentence_comes_out_once_whole_and_alone(tmp_path, takes, case):
    heard, written = CASES[case]
    spans = join(tmp_path, takes, heard, written)
    corpus, times = cut(tmp_path)
    texts, everything = [take.text for take in corpus.takes], np.concatenate(list(spans.values()))
    assert sorted(texts) == sorted(takes[0][number].text for number in {*heard} & {*written})
    for text, (start, end) in zip(texts, times, strict=True):
        assert any(start < first + 0.06 and end > last - 0.06 for first, last in spans[text])
        assert np.sum((everything[:, 0] < end - 0.06) & (everything[:, 1] > start + 0.06)) == 1
    reasons = " ".join(corpus.skipped.values())
    assert ("not heard" in reasons) == bool({*written} - {*heard})
    assert ("not in the text" in reasons) == (len(heard) > len(texts))


def each(pattern):
    return lambda texts: "".join(pattern.format(n=n, text=text) for n, text in enumerate(texts, 1)).encode()


FILES = {
    "a.md": each("- **{text}**\n"),
    "a.html": each("<p>{text}<script>hidden()</script>"),
    "a.epub": lambda texts: epub({"b/text/one .xhtml": each("<p>{text}")(texts), "b/text/two .xhtml": ""}),
    "a.srt": each("{n}\r\n00:00:0{n},000 --> 00:00:0{n},900\r\n- <i>{text}</i>\r\n\r\n"),
    "a.vtt": each("00:0{n}.000 --> 00:0{n}.900\n<v Reader {n}>{text}\n\n"),
    "a.data": each('( take_{n} "{text}" )\n'),
    "a.csv": each("take_{n}|{text}|{text}\n"),
    "ids.txt": each("take_{n}\t{text}\n"),
    "wide.txt": lambda texts: " ".join(texts).encode("utf-16"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_text_may_be_any_document_or_a_transcript(tmp_path, takes, name):
    join(tmp_path, takes, range(6), [])
    texts = [take.text for take in takes[0][:6]]
    (tmp_path / name).write_bytes(FILES[name](texts))
    corpus = split(tmp_path / "long.flac", tmp_path / name, tmp_path / "cut")
    assert [take.text for take in corpus.takes] == texts and not corpus.skipped


def test_a_text_without_punctuation_is_cut_at_the_longest_silences(tmp_path, takes):
    sounds, words = [], []
    for take in takes[0][:25]:
        samples, phones = read_audio(take.audio, 16000)[0], read_labels(take.label).phones
        speech = samples[int(16000 * phones[0].start) : int(16000 * phones[-1].end)]
        sounds += [speech, samples[:1600]]  # a tenth of a second, which is no pause by itself
        words += re.findall(r"[\w']+", take.text.lower())
    write_audio(tmp_path / "long.flac", sounds, 16000)
    (tmp_path / "long.txt").write_text(" ".join(words))
    corpus, times = cut(tmp_path)
    assert " ".join(take.text for take in corpus.takes).split() == words
    assert np.diff(times).max() < 16


def test_music_is_not_taken_for_words(tmp_path, takes):
    join(tmp_path, takes, range(12), range(60))
    speech, rng = read_audio(tmp_path / "long.flac")[0], np.random.default_rng(0)
    phase = 2 * np.pi * np.cumsum((110 * 2 ** (rng.integers(0, 18, 90) / 12)).repeat(8000)) / 16000
    tune = sum(np.sin(k * phase) / k for k in range(1, 12)) * np.tile(np.linspace(0.2, 0, 8000), 90)
    write_audio(tmp_path / "long.flac", [tune, speech, tune], 16000)
    corpus, times = cut(tmp_path)
    assert times.min() > 44.9 and times.max() < 45.1 + len(speech) / 16000
    assert len({take.text for take in corpus.takes} & {take.text for take in takes[0][:12]}) > 6


def test_the_folder_is_a_corpus_of_the_original_samples(tmp_path, takes, capsys):
    join(tmp_path, takes, range(2, 14), [*range(4, 9), 50, *range(9, 14)], rate=22050)
    assert not main(
        ["split", *(str(tmp_path / n) for n in ("long.flac", "long.txt")), "-o", f"{tmp_path}/cut"]
    )
    printed = capsys.readouterr().out
    assert takes[0][50].text in printed and re.search(
        r"long, 0:00:00\.\d to 0:00:0\d\.\d: this sound", printed
    )
    corpus, whole = read_corpus(tmp_path / "cut"), soundfile.read(tmp_path / "long.flac", dtype="int16")[0]
    assert [take.text for take in corpus.takes] == [take.text for take in takes[0][4:14]]
    assert not corpus.skipped and corpus.languages == ("en",)
    for take in corpus.takes:
        samples, rate = read_audio(take.audio)
        assert rate == 22050 and to_pcm(samples).tobytes() in whole.tobytes()


def test_build_takes_a_long_recording_as_it_is(tmp_path, takes):
    join(tmp_path, takes, range(55), [])
    texts = [take.text for take in takes[0][3:60]]
    (tmp_path / "long.txt").write_bytes(FILES["a.data"](texts).decode().encode("utf-16"))
    assert soundfile.info(tmp_path / "long.flac").duration > 120
    voice = unitcat.build(tmp_path, exclude="long_0002")
    assert len(voice.report.label_source) >= 49 and "long_0002" not in voice.report.label_source
    (unread,) = (why for name, why in voice.report.left_out.items() if name.startswith("long, words"))
    assert takes[0][55].text[:12] in unread and "take_" not in unread
    assert voice.say("Good morning.").seconds > 0.5
    (tmp_path / "long.txt").write_text(" ".join(texts))
    assert len(in_sentences(read_corpus(tmp_path), Lexicon()).takes) >= 50


def test_memory_does_not_follow_the_length_of_a_preamble(tmp_path, takes):
    join(tmp_path, takes, range(8), range(8))
    speech, peaks = read_audio(tmp_path / "long.flac")[0], []
    for minutes in (0, 2, 10):  # the first run also loads the dictionary and the models
        write_audio(tmp_path / "long.flac", [np.zeros(60 * 16000)] * minutes + [speech], 16000)
        tracemalloc.start()
        assert len(split(tmp_path / "long.flac", tmp_path / "long.txt", tmp_path / str(minutes)).takes) == 8
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 10e6  # the 8 minutes more are 31 MB of samples


@pytest.mark.parametrize("fault", ["another text", "silence", "noise", "an instant", "no words", "no sound"])
def test_what_cannot_be_split_leaves_no_folder(tmp_path, takes, fault):
    join(tmp_path, takes, range(20), range(50, 150))
    sounds = {"silence": np.zeros(10**6), "noise": np.random.default_rng(0).normal(0, 0.1, 10**6)}
    if fault in (*sounds, "an instant"):
        write_audio(tmp_path / "long.flac", sounds.get(fault, np.zeros(9)), 16000)
    elif fault != "another text":
        (tmp_path / ("long.txt" if fault == "no words" else "long.flac")).write_text("...")
    with pytest.raises(UnitcatError, match="no sentence of the text|nothing to speak|damaged"):
        cut(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["long.flac", "long.txt"]


def test_a_folder_that_holds_anything_is_refused(tmp_path, takes):
    join(tmp_path, takes, range(3), range(3))
    with pytest.raises(UnitcatError, match="not an empty folder"):
        split(tmp_path / "long.flac", tmp_path / "long.txt", tmp_path)
