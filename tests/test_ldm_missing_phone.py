"""The Kalman-filter join cost on recordings that have a phone for which it has no model."""

from dataclasses import replace

import numpy as np
import pytest

from unitcat.text.phones import PAUSE, PHONE_INDEX, PHONES, nearest_phone
from unitcat.voice.select import join_model


@pytest.mark.parametrize("side", [0, 1], ids=["into the phone", "within the phone"])
def test_the_nearest_phones_model_stands_in(small_voice, side):
    database, whole = small_voice.database, join_model(small_voice.parts, "ldm")
    right, missing = database.halves_of("ay", side)[:4], 2 * PHONE_INDEX["ay"]
    places = whole.places.copy()
    places[missing : missing + 2] = -1
    others = {PHONES[phone] for phone in database.context["phone"]} - {"ay", PAUSE}
    numbers = np.full_like(whole.numbers, 2 * PHONE_INDEX[nearest_phone("ay", others)] + side)

    costs = replace(whole, places=places).on(database).cost(right - 1, right)

    np.testing.assert_array_equal(costs, replace(whole, numbers=numbers).cost(right - 1, right))
    assert not np.array_equal(costs, whole.cost(right - 1, right))
