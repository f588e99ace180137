"""What was released keeps working."""

import pytest
from interface import accepts, broken, current, parameters, recorded


def test_nothing_that_was_released_is_broken():
    assert broken(current(), recorded()) == []


def test_the_record_is_up_to_date():
    assert current() == recorded(), "run python scripts/interface.py"


@pytest.mark.parametrize(
    ("new", "fine"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: 0, True),
        (lambda a=0, b=1, c=2: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, d=3, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=2, e: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
    ],
)
def test_which_changes_break_a_call(new, fine):
    assert accepts(parameters(new), parameters(lambda a, b=1, *, c=2: 0)) == fine
