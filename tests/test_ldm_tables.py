"""The cells that Vepa and King's tables quote, and the features that are set against models."""

import numpy as np
import pytest

from unitcat import book
from unitcat.experiments.vepa2003._features import feature_tracks, ranked_joins
from unitcat.experiments.vepa2003._grid import MEASURES, RATES, SHARES
from unitcat.experiments.vepa2003._run import JOIN_COSTS
from unitcat.experiments.vepa2003._tables import rating_tables
from unitcat.join.ldm import training_spans
from unitcat.stats.ldm_em import STARTS
from unitcat.text.phones import PHONE_INDEX


def tables_with_one_correlation(share, rate, start, measure):
    """The paper's tables from made-up results, in which one setting alone correlates with the ratings."""
    grid = np.zeros((len(SHARES), len(RATES), len(STARTS), 1, len(MEASURES)))
    grid[SHARES.index(share), RATES.index(rate), STARTS.index(start), 0, MEASURES.index(measure)] = 0.75
    sentence = {"listeners": 3, "kept": 2, "unchecked": 0, "stimuli": 30, "significant": 0.46, "grid": grid}
    ratings = {"ay1": sentence | dict.fromkeys(JOIN_COSTS, 0.0)}
    tables = rating_tables({"ratings": ratings, "grid": {"stored": {"tune": np.zeros_like(grid)}}})
    return [number for number, table in enumerate(tables, 1) if "0.75*" in str(table)]


@pytest.mark.parametrize(
    ("setting", "quoted_in"),
    [
        ((0.1, 16000, "factor", 1), [3, 5]),
        ((0.1, 16000, "factor", 2), [3]),
        ((0.1, 8000, "factor", 1), [3]),
        ((0.1, 16000, STARTS[0], 1), [2]),
        ((0.1, 16000, STARTS[2], 1), [4]),
        ((1.0, 16000, "factor", 1), []),
    ],
)
def test_the_papers_tables_quote_the_papers_settings(setting, quoted_in):
    assert tables_with_one_correlation(*setting) == quoted_in


def test_the_bands_are_those_that_the_cepstra_come_from():
    from scipy.fft import dct

    database = book.database()
    tracks = feature_tracks(database)
    low, high = tracks["bands below 1 kHz"], tracks["bands above 1 kHz"]
    assert {len(track) for track in tracks.values()} == {len(database.mfcc)}
    # One band straddles 1 kHz and is in neither set. c0 is the sum of all forty, over the root of forty.
    middle = database.mfcc[:, 0] * 40**0.5 - low.sum(axis=1) - high.sum(axis=1)
    cepstra = dct(np.column_stack([low, middle, high])[::50], norm="ortho")[:, 1:15]
    assert np.median(np.abs(cepstra - tracks["MFCCs"][::50])) < 0.1


def test_no_ranked_splice_uses_a_vowel_that_the_models_were_trained_on():
    database = book.database()
    joins = ranked_joins(database, 50)
    assert joins.pairs
    for phone, (left, right, _) in joins.pairs.items():
        spans = training_spans(database, PHONE_INDEX[phone], True, 0.1)
        starts = database.edges[np.r_[left, right]][:, None]
        assert len(spans) and not ((spans[:, 0] <= starts) & (starts < spans[:, 1])).any()
