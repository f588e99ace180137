"""A build gives the same voice wherever its work runs."""

import sys
from dataclasses import replace

import pytest
from distributed import LocalCluster

import unitcat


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
    assert len(list((tmp_path / "workers").glob("analysis/frames-*/*.npz"))) == 8  # the workers did the work


def test_without_dask_the_error_names_the_extra(small_corpus, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(unitcat.UnitcatError, match="'cluster' extra"):
        unitcat.build(small_corpus, cluster="tcp://127.0.0.1:1")
