"""Dynamic time warping gives librosa's totals and paths, even where paths tie."""

import numpy as np
import pytest

from unitcat.evaluate.metrics import warp


@pytest.mark.parametrize("rows", [1, 2, 7, 30])
@pytest.mark.parametrize("columns", [1, 2, 7, 30])
def test_warping_agrees_with_librosa_through_ties(rows, columns):
    from librosa.sequence import dtw

    rng = np.random.default_rng([rows, columns])
    for _ in range(20):
        x, y = (rng.integers(3, size=(length, 1)).astype(float) for length in (rows, columns))
        totals, backwards = dtw(C=np.abs(x - y.T))
        mean, path = warp(x, y)
        assert path.tolist() == backwards[::-1].tolist()
        assert mean == totals[-1, -1] / len(backwards)
