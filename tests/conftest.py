import os
import shutil
import tempfile
from dataclasses import replace

import pytest

import unitcat  # which imports NumPy only when it is first used

# The tests multiply small matrices in several processes at once, where more threads only get in the way.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


def pytest_configure(config):
    """Keep the tests out of the user's cache, unless one was named. All workers inherit the same one."""
    if "UNITCAT_CACHE" not in os.environ:
        os.environ["UNITCAT_CACHE"] = cache = tempfile.mkdtemp(prefix="unitcat-tests-")
        config.add_cleanup(lambda: shutil.rmtree(cache, ignore_errors=True))


@pytest.fixture(scope="session")
def starter_voice():
    return unitcat.load("starter")


@pytest.fixture(scope="session")
def small_corpus():
    """The first 40 takes of the starter corpus."""
    from unitcat.corpus.layout import read_corpus

    corpus = read_corpus("starter")
    return replace(corpus, takes=corpus.takes[:40])


@pytest.fixture(scope="session")
def small_voice(small_corpus):
    return unitcat.build(small_corpus)
