"""What a build does about takes from different sittings, wide-band sound, and a corpus that is too short."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

import unitcat
from unitcat.alignment.prepare import prepare
from unitcat.corpus._screening import normalize_channel
from unitcat.corpus.database import analyse
from unitcat.corpus.layout import read_corpus
from unitcat.dsp.audio import to_pcm
from unitcat.join.protocol import edge_features
from unitcat.text.frontend import transcript


@pytest.fixture(scope="module")
def takes(small_corpus):
    return prepare(replace(small_corpus, takes=small_corpus.takes[:10]))[0]


def spectrum(takes):
    return 10 * np.log10(np.mean([signal.welch(take.samples, nperseg=64)[1] for take in takes], axis=0))[1:26]


@pytest.mark.parametrize(("b", "a"), [([0.4], [1, -0.6]), ([0.9, -0.5], [1]), ([0.4], [1])])
def test_a_duller_brighter_or_quieter_sitting_is_evened_out(takes, b, a):
    other = [replace(take, pcm=to_pcm(signal.lfilter(b, a, take.samples))) for take in takes]
    after = normalize_channel(takes + other)
    before_gap, after_gap = spectrum(takes) - spectrum(other), spectrum(after[:10]) - spectrum(after[10:])
    assert np.abs(after_gap).mean() < 0.3 * np.abs(before_gap).mean()


@pytest.mark.parametrize("count", [1, 2])
def test_evening_keeps_the_times_and_the_sound_of_the_fewest_takes(takes, count):
    for old, new in zip(takes, normalize_channel(takes[:count]), strict=False):
        assert new.utterance == old.utterance and np.corrcoef(old.samples, new.samples)[0, 1] > 0.98


def test_the_join_cost_of_a_wide_band_voice_sees_above_8_khz(small_corpus):
    wide = prepare(replace(small_corpus, takes=small_corpus.takes[:1]), rate=48000)[0][0]
    noise = np.random.default_rng(0).normal(0, 0.01, len(wide.pcm))
    hiss = signal.sosfilt(signal.butter(12, 11000, "highpass", fs=48000, output="sos"), noise)
    hissing = replace(wide, id="hissing", pcm=to_pcm(wide.samples + hiss))
    clean, noisy = np.split(edge_features(analyse([wide, hissing]), rich=True).heads, 2)
    differences = np.median(np.abs(clean - noisy), axis=0)
    assert differences[-1] > 20 and differences[:-1].max() < 2


def test_the_report_foretells_how_many_diphones_new_text_will_lack(small_voice):
    report = small_voice.report
    now, doubled = map(float, re.findall(r"about ([\d.]+)%", str(report)))
    wanted = [
        pair for take in read_corpus("starter").takes[40:] for pair in pairwise(transcript(take.text).phones)
    ]
    assert now == pytest.approx(100 * np.mean([" ".join(p) not in report.diphones for p in wanted]), rel=0.3)
    assert doubled < now and "much clearer" in " ".join(str(report).split())


def test_a_build_reads_the_encoding_that_it_is_given(small_corpus, tmp_path):
    for take in small_corpus.takes[:2]:
        (tmp_path / f"é{take.id}.ogg").write_bytes(take.audio.read_bytes())
    lines = "".join(f"é{take.id}|{take.text}\n" for take in small_corpus.takes[:2])
    (tmp_path / "metadata.csv").write_bytes(lines.encode("cp437"))
    assert len(unitcat.build(tmp_path, encoding="cp437").report.label_source) == 2
