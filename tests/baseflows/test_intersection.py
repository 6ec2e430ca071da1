"""`solve(first & second)`, against enumeration and the examples of Frank and Murota's Part I."""

import math
import random
from fractions import Fraction

import pytest

from decmin import BasePolyhedron, InfeasibleError, UnboundedError, solve
from decmin.polyhedra import GeneralizedPolymatroid
from tests.baseflows import instances as make
from tests.baseflows.instances import SEEDS, best, price, proved
from tests.polyhedra.instances import fairest, vector

FIRST = [(1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 1, 0), (0, 1, 0, 1)]
SECOND = [(1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 0, 1), (0, 1, 1, 0)]


def common(shift):
    first, second = (BasePolyhedron.from_points("abcd", bases).translate(shift) for bases in (FIRST, SECOND))
    return first & second


def test_dec_min_and_inc_max_differ():
    """Section 3.4."""
    assert vector(solve(common((1, -1, 0, 0))).loads) == (1, -1, 1, 1)
    assert vector(solve(common((1, -1, 0, 0)), objective="inc-max").loads) == (2, 0, 0, 0)


def test_dec_min_is_not_the_least_square_sum():
    """Remark 6.3."""
    both = common((2, 2, 3, 0))
    assert vector(solve(both).loads) == (3, 3, 3, 0) and (2, 2, 4, 1) in both


def test_fractional_lies_between_the_whole_points():
    answer = solve(common((0, 0, 0, 0)), fractional=True)
    assert answer.profile == [(Fraction(1, 2), 4)] and proved(answer)


@pytest.mark.parametrize("seed", SEEDS)
def test_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    count, sides, members = rng.randint(1, 4), [], []
    centre = [rng.randint(-2, 4) for _ in range(count)]
    for _ in range(2):
        point = [x + (rng.random() < 0.15) * rng.randint(-3, 3) for x in centre]
        if rng.random() < 0.4:
            made, found = make.polyhedron(rng, [*point, 0])
            sides.append(made.project(range(count)))
            members.append({x[:-1] for x in found})
        else:
            made, found = make.polyhedron(rng, point)
            sides.append(made)
            members.append(found)
    if not (found := sorted(members[0] & members[1])):
        with pytest.raises(InfeasibleError) as caught:
            solve(sides[0] & sides[1])
        witness = caught.value.witness
        assert any(low.least(witness) > high.most(witness) for low, high in (sides, sides[::-1]))
        assert proved(caught.value)
        return
    goal = {
        "objective": rng.choice(["dec-min", "inc-max"]),
        "on": rng.choice([None, rng.sample(range(count), count // 2)]),
    }
    goal["size"] = rng.choice([None, [rng.choice([1, 2, 3, Fraction(3, 2)]) for _ in range(count)]])
    cost = [rng.choice([-2, 0, 1, Fraction(1, 2)]) for _ in range(count)]
    answer, optima = solve(sides[0] & sides[1], cost=cost, **goal), fairest(found, **goal)
    assert vector(answer.loads) in best(optima, lambda x: price(x, cost))
    assert answer.cost == price(vector(answer.loads), cost)
    on, size = range(count) if goal["on"] is None else goal["on"], goal["size"] or [1] * count
    highest = {s: Fraction(max(x[s] for x in optima)) / size[s] for s in on}
    assert {s: level.value for level in answer.levels for s in level.members} == highest
    assert proved(answer) and answer.explain() and len(answer.table) == count


def test_ground_sets_may_be_in_different_orders():
    first = BasePolyhedron.from_points("ab", [(k, 6 - k) for k in range(7)])
    second = BasePolyhedron.from_points("ba", [(1, 5), (0, 6)])
    assert solve(first & second).loads == {"a": 5, "b": 1}


@pytest.mark.parametrize(("objective", "sign"), [("dec-min", -1), ("inc-max", 1)])
def test_loads_that_improve_without_end(objective, sign):
    line = BasePolyhedron.from_supermodular("ab", lambda chosen: -math.inf if len(chosen) == 1 else 0)
    with pytest.raises(UnboundedError) as caught:
        solve(line & line, on="a", objective=objective)
    assert sorted(caught.value.cycle) == [("a", sign), ("b", -sign)] and caught.value.verify()
    assert solve(line & line, objective=objective).loads == {"a": 0, "b": 0}


def test_generalized_polymatroids_without_lower_bounds():
    budget = GeneralizedPolymatroid.from_pair("abc", None, lambda chosen: min(4 * len(chosen), 9))
    for cap in (2, 5):
        answer = solve(budget & budget.box(upper={"a": cap}), objective="inc-max")
        assert sorted(answer.values) == ([2, 3, 4] if cap == 2 else [3, 3, 3]) and answer.verify()
    with pytest.raises(UnboundedError) as caught:
        solve(budget & budget)
    assert caught.value.verify()
