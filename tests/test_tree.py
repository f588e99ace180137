"""A decision tree that is damaged gives an error, and not a walk that never ends."""

from dataclasses import replace

import numpy as np
import pytest

from unitcat.stats.tree import Forest, Questions

CONTEXTS = np.array([(0,), (1,), (2,)], [("size", np.uint8)])
QUESTIONS = Questions(["over 0", "over 1"], ["size", "size"], np.arange(256) > np.array([[0], [1]]))
TREE = Forest(
    QUESTIONS, np.array([0, -1, 1, -1, -1]), np.array([1, -1, 3, -1, -1]), np.array([3, 1, 2, 1, 1])
)


def test_a_whole_tree_leads_each_context_to_its_leaf():
    assert TREE.descend(np.zeros(3, int), CONTEXTS).tolist() == [1, 3, 4]


@pytest.mark.parametrize("child", [2, 0, -3], ids=["itself", "its parent", "a negative number"])
def test_a_node_whose_child_does_not_come_after_it_is_refused(child):
    damaged = replace(TREE, child=np.array([1, -1, child, -1, -1]))
    with pytest.raises(ValueError, match="a tree is damaged"):
        damaged.descend(np.zeros(3, int), CONTEXTS)
