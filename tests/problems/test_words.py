"""Explanations blame the rule that is at fault, and offer only what can help."""

import pytest

import decmin
from tests.problems.checks import proved, refuted

PAIRS = [(task, agent) for task in "abcd" for agent in "xy"]
NIGHTS = {"task": list("abcd"), "night": ["x", "", "x", ""], "team": [1, 1, 2, 2]}
ARCS = [("s", "a", 0, 4), ("s", "b", 0, 4), ("a", "t", 0, 3), ("b", "t", 0, 4)]
EDGES = [(1, 2), (2, 3), (3, 1), (1, 2), (3, 4)]


def to_sinks(**columns):
    return decmin.flow(ARCS, {"node": ["a", "b"], **columns}, source="s", sink=["a", "b"], amount=5, fair="sinks")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: decmin.assign(PAIRS, min_load=2), "Agent x has at least 2 by its own min."),
        (lambda: decmin.assign(PAIRS, partial=True, max_load=1), "largest amount, agent x always has at least 1."),
        (lambda: decmin.flow(ARCS, source="s", sink="t"), "largest amount, arc b->t always has at least 4."),
        (lambda: decmin.orient(EDGES, shelter=[{1, 2}]), "the fewest edges into the shelter, node 3 has a load of 2"),
        (lambda: decmin.assign(PAIRS, NIGHTS, goals=["load", "night"], seed=1), "have the loads that were drawn"),
        (lambda: decmin.assign(PAIRS, limits={"agent": "x", "min": 3}), "or lower the min for agent x."),
        (lambda: decmin.assign(PAIRS, total=3, objective="inc-max"), "must rise by 1: raise the total."),
        (lambda: decmin.assign(PAIRS, limits={"agent": "x", "max": 1}, objective="inc-max"), "the limit for agent x"),
        (lambda: decmin.assign(PAIRS, agents=[("x", 3)], objective="inc-max"), "or lower the min of x."),
        (lambda: decmin.orient(EDGES, [(1, 2), (3, 2)], objective="inc-max"), "lower the min of 2 nodes (1 and 3)"),
        (lambda: decmin.orient([(1, 2, 3, True), (1, 2, 1, False)], fair="new"), "by 1: remove edges among them."),
        (lambda: to_sinks(base=[2, 0]), "must receive 5 units, on top of a base load of 2, so one of them has at le"),
        (lambda: decmin.flow([(1, 2, 3, 5)], fair="inflow"), "or lower the min of arc 1->2."),
        (lambda: decmin.flow(ARCS, fair="inflow"), "Every node has 0."),
    ],
)
def test_explanations(call, words):
    assert words in proved(call()).explain()


def test_reordering_is_offered_only_where_an_earlier_goal_is_in_the_way():
    assert "first among the goals" not in decmin.assign(PAIRS, NIGHTS, goals=["load", "night"]).explain()
    dear = [(task, agent, int(agent == "x")) for task, agent in PAIRS]
    assert "put load first among the goals" in decmin.assign(dear, goals=["cost", "load"]).explain()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: decmin.assign([(1, "a", 0, 1), (2, "a", 0, 1)], max_load=1), "(a on 1 and a on 2) need 2 places"),
        (lambda: decmin.assign(PAIRS, agents=[("x", 7, 9, 1, 2)]), "needs 5 places beyond the base load"),
        (
            lambda: decmin.flow([(1, 2, 3, 5), (2, 1, 0, 2)]),
            "amount of 3 must leave node 2, given the min of arc 1->2, but the arcs allow at most 2.",
        ),
        (lambda: to_sinks(max=[1, 1]), "The amount is 5, but the max of 2 sinks (a and b) leaves room for only 2."),
        (lambda: to_sinks(min=[3, 3]), "The amount is 5, but the min of 2 sinks (a and b) asks for 6."),
        (
            lambda: decmin.orient([(0, leaf) for leaf in range(1, 5)], [(n, 0, 9, 0.5) for n in range(5)], fair="both"),
            "1 node at out-degree 6 for each unit of size",
        ),
    ],
)
def test_reasons_for_no_answer(call, words):
    assert words in str(refuted(decmin.InfeasibleError, call))


def test_a_sink_with_no_room_at_all_is_named():
    with pytest.raises(decmin.InputError, match="node a has the base 3, above its max 2"):
        to_sinks(base=[3, 0], max=[2, 9])
