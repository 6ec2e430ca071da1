"""Explanations are in the user's words, blame the rule that is at fault, and offer only what can help."""

import pytest

import decmin
from tests.problems.checks import proved, refuted

PAIRS = [(task, agent) for task in "abcd" for agent in "xy"]
FIVE = [(task, agent) for task in "abcde" for agent in "xy"]
NIGHTS = {"task": list("abcde"), "night": ["x", "", "x", "", "x"]}
DEAR = [(task, agent, int(agent == "x")) for task, agent in PAIRS]
ARCS = [("s", "a", 0, 4), ("s", "b", 0, 4), ("a", "t", 0, 3), ("b", "t", 0, 4)]
EDGES = [(1, 2), (2, 3), (3, 1), (1, 2), (3, 4)]


def to_sinks(**columns):
    return decmin.flow(ARCS, {"node": ["a", "b"], **columns}, source="s", sink=["a", "b"], amount=5, fair="sinks")


def reviews(papers, reviewers):
    return [{"paper": paper, "reviewer": reviewer} for paper in papers for reviewer in reviewers]


def weekend_nights(**options):
    """Cy can work only the weekday, and so none of the four weekend nights."""
    nights = ["Sat 6", "Sun 7", "Sat 13", "Sun 14"]
    pairs = [{"shift": night, "person": person} for night in nights for person in ("Ada", "Ben", "Dee")]
    pairs.append({"shift": "Mon 8", "person": "Cy"})
    return decmin.assign(pairs, {"shift": [*nights, "Mon 8"], "weekend": [True] * 4 + [False]}, **options)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: weekend_nights(goals=["weekend"]),
            "Weekend shifts are as even as possible: from 0 to 2.\n\n"
            "Only Ada, Ben and Dee can take the 4 weekend shifts, so one of them has 2. One more person for any "
            "of those shifts (Sat 6, Sun 7, Sat 13 and Sun 14) would help.",
        ),
        (
            lambda: weekend_nights(goals=["weekend"], rules=["at most 3 shifts per person"]),
            "Weekend shifts are as even as possible: from 0 to 2.\n\n"
            "Only Ada, Ben and Dee can take the 4 weekend shifts, so one of them has 2. One more person who can "
            "take some of those would help.",
        ),
        (
            lambda: weekend_nights(goals=["weekend"], history=[{"person": "Cy", "weekend": True}] * 3),
            "Counting earlier work, weekend shifts are as even as possible: from 1 to 3.\n\n"
            "Earlier work alone gives Cy 3 of the weekend shifts.",
        ),
        (
            lambda: weekend_nights(goals=["weekend"], history=[{"person": "Ada", "weekend": True}]),
            "Counting earlier work, weekend shifts are as even as possible: from 0 to 2.\n\n"
            "Only Ada, Ben and Dee can take the 4 weekend shifts, on top of 1 from earlier work, so 2 of them "
            "have 2. One more person who can take some of those would help.",
        ),
        (lambda: decmin.assign(PAIRS), "Tasks per agent are as even as possible: 2 each."),
        (
            lambda: decmin.assign(FIVE),
            "Tasks per agent are as even as possible: from 2 to 3.\n\n"
            "The 2 agents have 5 tasks between them, so one of them has 3.",
        ),
        (
            lambda: decmin.assign(PAIRS, agents=[("x", 3)]),
            "Tasks per agent are as even as possible: from 1 to 3.\n\nThe min of agent x asks for 3 tasks.",
        ),
        (
            lambda: decmin.assign(PAIRS, agents={"agent": ["x"], "base": [9]}),
            "Counting earlier work, tasks per agent are as even as possible: from 4 to 9.\n\n"
            "Agent x gets nothing beyond a base load of 9. A lower base load would help.",
        ),
        (
            lambda: decmin.assign(PAIRS, agents=[("x", 0, 1), ("y", 0, 2)], partial=True),
            "Tasks per agent are as even as possible: from 1 to 2.\n\n"
            "Given the most places filled, agent y always has 2 tasks.",
        ),
        (
            lambda: decmin.assign(FIVE, NIGHTS, goals=["load", "night"]),
            "Tasks per agent are as even as possible: from 2 to 3. Nights are as even as possible: from 1 to 2.\n\n"
            "The 2 agents have 5 tasks between them, so one of them has 3.\n\n"
            "The 2 agents have 3 nights between them, so one of them has 2.",
        ),
        (
            lambda: decmin.assign(DEAR, goals=["cost", "load"]),
            "The cost is as low as possible: 0. Tasks per agent are as even as possible: from 0 to 4.\n\n"
            "Given the lowest cost, agent y must take 4 tasks. One more agent for any of those tasks (a, b, c and"
            " d) would help; so would putting load first among the goals.",
        ),
        (
            lambda: decmin.assign(PAIRS, limits={"agent": "x", "min": 3}),
            "Tasks per agent are as even as possible: from 1 to 3.\n\n"
            "Agent x must take 3 tasks. One more agent for any of those tasks (a, b and c) would help; so would a"
            " lower min in the limit for agent x.",
        ),
        (
            lambda: decmin.assign(PAIRS, total=3, objective="inc-max"),
            "Tasks per agent are as even as possible: from 1 to 2.\n\n"
            "The 2 agents can get at most 3 tasks, so one of them has only 1. A higher total would help.",
        ),
        (
            lambda: decmin.assign(PAIRS, limits={"agent": "x", "max": 1}, objective="inc-max"),
            "Tasks per agent are as even as possible: from 1 to 3.\n\n"
            "Agent x can get at most 1 task. More tasks that they may take would help; so would raising the limit"
            " for agent x.",
        ),
        (
            lambda: decmin.assign(PAIRS, agents=[("x", 0, 1)], fair="both"),
            "Loads are as even as possible: from 1 to 3.\n\n"
            "Agent y has a load of 3. More allowed pairs would help; so would a higher max for agent x.",
        ),
        (
            lambda: decmin.assign(reviews(range(55), ["Ada", "Ben"]), agents={"agent": ["Ada", "Ben"], "size": [2, 1]}),
            "Papers per reviewer are as even as possible: everyone is within 1 of their share.\n\n"
            "The 2 reviewers have 55 papers between them, which leaves Ada with 37, the "
            "furthest above their share.",
        ),
        (
            lambda: decmin.assign(reviews(range(60), range(12)) + reviews([99], [12, 13])),
            "Papers per reviewer are as even as possible: from 0 to 5.\n\n"
            "The 12 reviewers other than 12 and 13 must take 60 papers between them, so each has 5. One more "
            "reviewer for any of those papers (0, 1, 2, 3 and 56 more) would help.",
        ),
        (
            lambda: decmin.assign(
                [(1, "a", 0), (1, "b", 1), (2, "a", 0), (2, "b", 1), (3, "c", 0)], max_load=1, goals=["cost per task"]
            ),
            "2 tasks get their first choice and 1 their second, which is as fair as possible.",
        ),
        (lambda: decmin.flow(ARCS, source="s", sink="t"), "Given the largest amount, arc b->t always has a load of 4."),
        (
            lambda: decmin.flow(ARCS, source="s", sink="t", amount=5, fractional=True),
            "Arcs s->a and s->b must carry 5 units out of node s, so each has 2.5. To lower that, add parallel "
            "routes, or send less.",
        ),
        (
            lambda: decmin.flow([(1, 2, 3, 5)], fair="inflow"),
            "Node 2 must gain 3 units. To lower that, add arcs that let other nodes take a share, or lower the "
            "min of arc 1->2.",
        ),
        (lambda: decmin.flow(ARCS, fair="inflow"), "Every node has 0."),
        (
            lambda: to_sinks(base=[2, 0]),
            "The 2 sinks must receive 5 units, on top of a base load of 2, so one of them has 4. To lower that, "
            "add sinks, or send less.",
        ),
        (
            lambda: decmin.orient(EDGES, shelter=[{1, 2}]),
            "Given the fewest edges into the shelter, node 3 has a load of 2 that no other node may take. To "
            "lower that, remove edges at this node.",
        ),
        (
            lambda: decmin.orient(EDGES, [(1, 2), (3, 2)], objective="inc-max"),
            "Nodes 2 and 4 can get a load of at most 1, so one of them has 0. To raise that, add edges at these "
            "nodes, or lower the min of 2 nodes (1 and 3).",
        ),
        (
            lambda: decmin.orient([(1, 2, 3, True), (1, 2, 1, False)], fair="new"),
            "The 2 nodes have a load of 1, so one of them has 1. To lower that, remove edges among them.",
        ),
    ],
)
def test_explanations(call, words):
    assert proved(call()).explain() == words


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: decmin.assign([(1, "a", 0, 1), (2, "a", 0, 1)], max_load=1),
            "No assignment obeys the rules. The 2 pinned pairs (a on 1 and a on 2) need 2 places filled, but only"
            " 1 can be, which is 1 short. Any more would exceed the max of agent a.",
        ),
        (
            lambda: decmin.assign([(1, "a", 0, 1), (1, "b", 0, 1)]),
            "No assignment obeys the rules. The 2 pinned pairs (a on 1 and b on 1) need 2 places filled, but only"
            " 1 can be, which is 1 short. Any more would exceed the need of task 1.",
        ),
        (
            lambda: decmin.assign(PAIRS, agents=[("x", 7, 9, 1, 2)]),
            "No assignment obeys the rules. Agent x needs 5 tasks beyond the base load to reach the min, but can "
            "get only 4. Only tasks a, b, c and d are open to x.",
        ),
        (
            lambda: decmin.assign(reviews([1], "ab"), min_load=1),
            "No assignment obeys the rules. Reviewers a and b need 2 papers to reach the min, but can get only 1."
            " Only paper 1 is open to a and b. Any more would exceed the need of paper 1.",
        ),
        (
            lambda: decmin.assign(reviews([5], ["Ada"]), need=2),
            "No assignment obeys the rules. Paper 5 needs 2 reviewers, but can get only 1. Only Ada may take it.",
        ),
        (
            lambda: decmin.assign([(1, "a", 1)], max_cost=0),
            "No assignment obeys the rules. Task 1 needs 1 agent, but can get none. No agent may take it.",
        ),
        (
            lambda: decmin.assign([(1, "a")], agents=[("a", 0, 1, 1, 3)], partial=True),
            "No assignment obeys the rules. The base load of agent a is already 2 above the max.",
        ),
        (
            lambda: decmin.assign([(1, "a")], total=2),
            "No assignment obeys the rules. The total needs 2 places filled, but only 1 can be, which is 1 short."
            " Any more would exceed the need of task 1.",
        ),
        (
            lambda: decmin.assign(reviews([1, 2, 3], ["Ada", "Ben"]), limits=[("reviewer", 1)]),
            "No assignment obeys the rules. Papers 1, 2 and 3 need 3 places filled, but only 2 can be, which is 1"
            " short. Only Ada and Ben may take them. Any more would exceed the limits for reviewer Ada and "
            "reviewer Ben.",
        ),
        (
            lambda: decmin.assign(reviews([1, 2, 3], ["Ada", "Ben"]), rules=["at most 1 paper per reviewer"]),
            'No assignment obeys the rules. This rule cannot be met: "at most 1 paper per reviewer". Papers 1, 2 '
            "and 3 need 3 places filled, but only 2 can be, which is 1 short. Only Ada and Ben may take them. Any"
            ' more would exceed the limits for Ada and Ben. Loosen this rule or end it with "if possible", or add'
            " reviewers, or fill what can be filled (--partial).",
        ),
        (
            lambda: decmin.flow([(1, 2, 3, 5), (2, 1, 0, 2)]),
            "No flow obeys the bounds. An amount of 3 must leave node 2, given the min of arc 1->2, but the arcs "
            "allow at most 2. The only way out is by arc 2->1.",
        ),
        (
            lambda: to_sinks(max=[1, 1]),
            "No flow obeys the bounds. The amount is 5, but the max of 2 sinks (a and b) leaves room for only 2.",
        ),
        (
            lambda: to_sinks(min=[3, 3]),
            "No flow obeys the bounds. The amount is 5, but the min of 2 sinks (a and b) asks for 6.",
        ),
        (
            lambda: decmin.orient([(0, leaf) for leaf in range(1, 5)], [(n, 0, 9, 0.5) for n in range(5)], fair="both"),
            "No orientation is fairest by in-degree and by out-degree at once: the fairest by in-degree leave 1 "
            "node at an out-degree of 6 times the size, where another leaves 0.",
        ),
    ],
)
def test_reasons_for_no_answer(call, words):
    assert str(refuted(decmin.InfeasibleError, call)) == words


def test_a_sink_with_no_room_at_all_is_named():
    with pytest.raises(decmin.InputError, match="node a has the base 3, above its max 2"):
        to_sinks(base=[3, 0], max=[2, 9])
