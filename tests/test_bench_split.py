"""The bench splits CMU ARCTIC by id, and announces its waits."""

import shutil
import sys

import pytest

from unitcat.evaluate.bench import Bench, _contents

ARCTIC = [f"arctic_a{n:04d}" for n in range(1, 594)] + [f"arctic_b{n:04d}" for n in range(1, 540)]


def bench_of(folder, ids):
    for id in ids:
        (folder / f"{id}.wav").touch()
    (folder / "metadata.csv").write_text("".join(f"{id}|Hello.\n" for id in ids))
    return Bench(folder)


@pytest.mark.parametrize("missing", [(), ("arctic_a0100", "arctic_a0199", "arctic_a0007")])
def test_the_whole_of_arctic_trains_on_the_same_972(tmp_path, missing):
    bench = bench_of(tmp_path, [id for id in ARCTIC if id not in missing])
    parts = ARCTIC[:99] + ARCTIC[199:1072], ARCTIC[99:139], ARCTIC[139:199]
    assert [len(part) for part in parts] == [972, 40, 60] and parts[0][-1] == "arctic_b0479"
    for corpus, ids in zip((bench.train, bench.tune, bench.test), parts, strict=True):
        assert [take.id for take in corpus.takes] == [id for id in ids if id not in missing]


def test_the_start_of_arctic_is_split_like_any_corpus(tmp_path):
    bench = bench_of(tmp_path, ARCTIC[:100])
    assert [len(part.takes) for part in (bench.train, bench.tune, bench.test)] == [90, 4, 6]


def test_voices_of_the_two_aligners_are_cached_apart(tmp_path, small_corpus, monkeypatch):
    pytest.importorskip("pocketsphinx", exc_type=ImportError)
    unlabelled = bench_of(tmp_path, ARCTIC[:50]).train
    before = _contents(unlabelled), _contents(small_corpus)
    monkeypatch.setitem(sys.modules, "pocketsphinx", None)
    assert _contents(unlabelled) != before[0] and _contents(small_corpus) == before[1]


def test_each_wait_is_announced_once(tmp_path, small_corpus, monkeypatch, capsys):
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path / "cache"))
    (folder := tmp_path / "mine").mkdir()
    for number, take in enumerate([*small_corpus.takes, *small_corpus.takes[:10]]):
        shutil.copy(take.audio, folder / f"{number}.ogg")
        shutil.copy(take.label, folder / f"{number}.lab")
        (folder / f"{number}.txt").write_text(take.text, encoding="utf-8")
    Bench(folder).held_out("tune")
    assert [line.split()[0] for line in capsys.readouterr().err.splitlines()] == ["Building", "Analysing"]
    Bench(folder).held_out("tune")
    assert not capsys.readouterr().err
