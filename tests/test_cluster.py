"""A build gives the same voice wherever its work runs."""

import shutil
import sys
from dataclasses import replace

import pytest
from distributed import LocalCluster
from joblib import parallel_config

import unitcat
from unitcat.corpus.layout import read_corpus
from unitcat.files import cache_folder
from unitcat.work import parallel_map


def built(corpus, folder, monkeypatch, **options):
    monkeypatch.setenv("UNITCAT_CACHE", str(folder / "cache"))
    unitcat.build(corpus, ignore_labels=True, **options).save(folder / "voice")
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("voice/**/*.*")}


def test_a_dask_cluster_builds_the_same_voice(small_corpus, tmp_path, monkeypatch):
    corpus = replace(small_corpus, takes=small_corpus.takes[:8])
    alone = built(corpus, tmp_path / "alone", monkeypatch)
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path / "workers"))
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        spread = built(corpus, tmp_path / "spread", monkeypatch, cluster=cluster.scheduler_address)
    assert spread == alone
    assert (
        len(list((tmp_path / "workers").glob("unitcat-entries/analyses/frames-*"))) == 8
    )  # the workers did the work


def test_without_dask_the_error_names_the_extra(small_corpus, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(unitcat.UnitcatError, match="'cluster' extra"):
        unitcat.build(small_corpus, cluster="tcp://127.0.0.1:1")


def test_relative_paths_mean_the_callers_folder(small_corpus, tmp_path, monkeypatch):
    here, there = tmp_path / "here", tmp_path / "there"
    for folder in (here / "mine", here / "labels", there):
        folder.mkdir(parents=True)
    for take in small_corpus.takes[:4]:
        shutil.copy(take.audio, here / "mine")
        shutil.copy(take.label, here / "labels")
        (here / "mine" / f"{take.id}.txt").write_text(take.text, encoding="utf-8")
    (here / "my.lexicon").write_text("ferry F EH1 R IY0\n")
    (here / "my.rules").write_text("{} t {} => tcl t | t\n")
    monkeypatch.setenv("UNITCAT_CACHE", "cache")
    monkeypatch.chdir(there)
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        monkeypatch.chdir(here)
        files = {"labels": "labels", "lexicon": "my.lexicon", "rules": "my.rules"}
        voice = unitcat.build("mine", preset="paper", cluster=cluster.scheduler_address, **files)
    assert list(voice.report.label_source.values()) == 4 * ["lab"]
    assert (
        len(list(here.glob("cache/unitcat-entries/analyses/frames-*"))) == 4
        and not (there / "cache").exists()
    )


def test_a_corpus_outlives_a_change_of_folder(tmp_path, monkeypatch):
    (tmp_path / "data" / "cmu_us_bdl_arctic").mkdir(parents=True)
    for name in ("a.wav", "a.txt"):
        (tmp_path / "data" / "cmu_us_bdl_arctic" / name).write_text("One.")
    monkeypatch.setenv("UNITCAT_DATA", "data")
    monkeypatch.chdir(tmp_path)
    corpora = read_corpus("bdl"), read_corpus("data")
    monkeypatch.chdir(tmp_path / "data")
    assert [corpus.name for corpus in corpora] == ["bdl", "data"]
    assert all(corpus.folder.is_dir() and corpus.takes[0].audio.is_file() for corpus in corpora)


def test_workers_that_are_used_again_follow_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("UNITCAT_CACHE", "cache")
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        with parallel_config("loky", n_jobs=2):
            seen = set(parallel_map(lambda _: cache_folder().resolve(), range(4), "asking"))
        assert seen == {(tmp_path / name / "cache").resolve()}
