"""Worked examples, and the words that users get."""

import math
from fractions import Fraction
from pathlib import Path

import pytest

import decmin
from tests.problems.checks import proved, refuted

DATA = Path(__file__).parents[3] / "shared" / "data"


def test_a_dec_min_flow_need_not_have_the_least_squares():
    """Example 11.1 of Frank and Murota, "Fair integral network flows"."""
    ends = ["u1 v1", "u2 v2", "u3 v3", "u4 v4", "s1 u1", "s1 u4", "s2 u2", "s2 u3", "v1 t1", "v3 t1", "v2 t2", "v4 t2"]
    arcs = [(*pair.split(), 0, 4, 0, row < 4) for row, pair in enumerate(ends)]
    nodes = list(
        {"s1": 1, "s2": 1, "t1": -1, "t2": -1, "u1": 2, "u2": 2, "u3": 3, "v1": -2, "v2": -2, "v3": -3}.items()
    )
    assert list(proved(decmin.flow(arcs, nodes)).loads.values()) == [3, 3, 3, 0]
    assert list(proved(decmin.flow(arcs, nodes, objective="inc-max")).loads.values()) == [2, 2, 4, 1]
    assert list(proved(decmin.flow(arcs, nodes, fractional=True)).loads.values()) == [3, 3, 3, 0]


def test_with_sizes_the_whole_optimum_is_no_rounding_of_the_fractional_one():
    pairs, agents = [("job", agent, 0, 0, 3) for agent in "abc"], {"agent": list("abc"), "size": [4, 1, 1]}
    assert decmin.assign(pairs, agents=agents, need=3).values.tolist() == [3, 0, 0]
    assert decmin.assign(pairs, agents=agents, need=3, fractional=True).values.tolist() == [
        2,
        Fraction(1, 2),
        Fraction(1, 2),
    ]


def reviews(papers, reviewers):
    return [{"paper": paper, "reviewer": reviewer} for paper in papers for reviewer in reviewers]


def test_the_explanation_stays_short():
    assert len(decmin.assign([(task, task // 3) for task in range(30000)] + [("x", "y")]).explain()) < 500


def test_the_witness_is_a_small_set():
    pairs = reviews(range(40), range(10, 30)) + reviews(["p", "q"], ["Ada", "Ben"]) + reviews([0], ["Ada"])
    error = refuted(decmin.InfeasibleError, decmin.assign, pairs, agents=[("Ada", 0, 1), ("Ben", 0, 2)], need=2)
    assert (error.witness.tasks, error.witness.agents, error.witness.missing) == (("p", "q"), ("Ada", "Ben"), 1)
    assert str(error) == (
        "No assignment obeys the rules. Papers p and q need 4 places filled, but only 3 can be, which is 1 short."
        " Only Ada and Ben may take them. Any more would exceed the max of Ada."
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: decmin.orient([(1, 2, 5)], [(1, 0, 2), (2, 0, 2)]),
            r"2 nodes \(1 and 2\) must carry a load of at least 5, but max allows only 4",
        ),
        (lambda: decmin.flow([(1, 2)], [(1, 5), (2, -3)]), "supplies add up to 5, but the demands to 3"),
        (
            lambda: decmin.flow([(1, 2, 0, 3)], [(1, 5), (2, -5)]),
            "5 must leave node 1, but the arcs allow at most 3.* arc 1->2",
        ),
    ],
)
def test_reasons_for_no_answer(call, message):
    with pytest.raises(decmin.InfeasibleError, match=message):
        call()


def test_reasons_for_no_best_answer():
    cycle = {"tail": [1, 2], "head": [2, 1]}
    assert sorted(refuted(decmin.UnboundedError, decmin.flow, cycle | {"min": [-math.inf] * 2}).cycle) == [
        (0, -1),
        (1, -1),
    ]
    assert "no cheapest flow" in str(
        refuted(decmin.UnboundedError, decmin.flow, cycle | {"cost": [1, -2]}, goals=["cost"])
    )
    assert "no largest flow" in str(refuted(decmin.UnboundedError, decmin.flow, cycle, source=1, sink=2))


def test_groups_that_cross_are_searched():
    shifts = {"shift": range(4), "week": [1, 1, 2, 2], "night": ["x", "", "x", ""]}
    pairs = [{"shift": shift, "person": person} for shift in range(4) for person in ("Ada", "Ben")]
    result = decmin.assign(pairs, shifts, limits=[(("person", "week"), 1)], goals=["load", "night"])
    assert [(goal.value, goal.proof) for goal in result.goals] == [([(2, 2)], "certificate"), ([(1, 2)], "certificate")]
    assert result.verify() and result.certificate["version"] == 2


def test_rebalancing_after_people_and_tasks_come_and_go():
    before = decmin.assign(reviews(range(6), "abc"))
    assert decmin.assign(reviews(range(6), "abc")[::-1], previous=before.table).moved == []
    after = decmin.assign(reviews(range(7), "abd"), previous=before)
    assert after.previous_loads == {"a": 2, "b": 2, "c": 2, "d": 0}
    assert sorted(str(move["from"]) for move in after.moved) == ["None", "c", "c"]


def test_a_seed_repeats_its_draw_and_seeds_differ():
    draws = [decmin.assign(reviews(range(4), "abc"), seed=seed).loads for seed in [*range(20), 0]]
    assert draws[0] == draws[-1] and {max(loads, key=loads.get) for loads in draws} == set("abc")


@pytest.mark.skipif(not DATA.exists(), reason="the public data files are not here")
@pytest.mark.filterwarnings("ignore::decmin.InputWarning")
def test_public_files():
    bids = proved(decmin.assign(decmin.read_pairs(DATA / "00037-00000003.cat"), need=3))
    assert (bids.profile, bids.cost) == ([(3, 244), (2, 423)], 122)
    assert decmin.flow(decmin.read_network(DATA / "netgen_8_08a.min"), goals=["cost"]).cost == 142274536
    assert proved(decmin.flow(decmin.read_network(DATA / "boost_max_flow7.max"), by_capacity=True)).amount == 124
