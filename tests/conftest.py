import os
from dataclasses import replace

import pytest

import unitcat
from unitcat.corpus.layout import read_corpus


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's cache, unless a cache was named for them."""
    with pytest.MonkeyPatch.context() as patch:
        if "UNITCAT_CACHE" not in os.environ:
            patch.setenv("UNITCAT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def starter_voice(private_cache):
    return unitcat.load("starter")


@pytest.fixture(scope="session")
def small_corpus():
    """The first 40 takes of the starter corpus."""
    corpus = read_corpus("starter")
    return replace(corpus, takes=corpus.takes[:40])


@pytest.fixture(scope="session")
def small_voice(private_cache, small_corpus):
    return unitcat.build(small_corpus)
