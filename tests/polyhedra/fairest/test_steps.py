"""The steps of each method, and the methods that take a start."""

import math
import pickle
import random
from fractions import Fraction
from itertools import pairwise

import pytest

from decmin import BasePolyhedron, InputError, solve
from tests.polyhedra.instances import METHODS, SEEDS, fairest, price, supermodular, varied_instance, vector

STAIRS = BasePolyhedron.from_supermodular("abc", lambda chosen: 9 if len(chosen) == 3 else 7 if "a" in chosen else 0)


def random_goal(rng, count):
    goal = {"objective": rng.choice(["dec-min", "inc-max"])}
    if rng.random() < 0.3:
        goal["on"] = rng.sample(range(count), rng.randint(1, count))
    return goal


@pytest.mark.parametrize("seed", SEEDS)
def test_a_trace_ends_at_the_answer_and_its_sets_are_tight_there(seed):
    rng, polyhedron, found = varied_instance(seed)
    count = len(polyhedron.ground)
    for method in METHODS:
        goal, cost = random_goal(rng, count), rng.choice([None, rng.choices(range(3), k=count)])
        answer = pickle.loads(pickle.dumps(solve(polyhedron, cost, method=method, trace=True, **goal)))
        assert answer.trace[-1].loads == answer.loads
        assert vector(answer.loads) in fairest(found, **goal)
        for step in answer.trace:
            assert sum(answer.loads[s] for s in step.tight) == min(sum(x[s] for s in step.tight) for x in found)


@pytest.mark.parametrize(
    ("method", "steps"),
    [
        ("local", [((9, 0, 0), ""), ((7, 2, 0), "a"), ((7, 1, 1), "abc")]),
        ("newton", [((3, 3, 3), ""), ((7, 7, 7), "a"), ((7, 1, 1), "abc")]),
        ("groenevelt", [((3, 3, 3), "a"), ((7, 3, 3), "a"), ((7, 1, 1), "abc")]),
        ("fujishige", [((3, 3, 3), "a"), ((7, 3, 3), "a"), ((7, 1, 1), "abc")]),
        ("relaxation", [((3, 3, 3), "a"), ((7, 3, 3), "a"), ((7, 1, 1), "abc"), ((7, 1, 1), "a"), ((7, 1, 1), "abc")]),
    ],
)
def test_the_steps_of_each_method(method, steps):
    trace = solve(STAIRS, method=method, start=(9, 0, 0) if method == "local" else None, trace=True).trace
    assert [(vector(step.loads), "".join(sorted(step.tight))) for step in trace] == steps
    assert solve(STAIRS, method=method).trace is None


@pytest.mark.parametrize("seed", SEEDS)
def test_local_walks_through_members_from_its_start(seed):
    rng, polyhedron, found = varied_instance(seed, most=6)
    count = len(polyhedron.ground)
    start, goal, cost = rng.choice(found), random_goal(rng, count), rng.choices(range(3), k=count)
    answer = solve(polyhedron, cost, method="local", start=start, trace=True, **goal)
    path, best = [vector(step.loads) for step in answer.trace], fairest(found, **goal)
    assert path[0] == start
    assert set(path) <= set(found)
    assert all(sum(map(int.__ne__, x, y)) <= 2 for x, y in pairwise(path))
    assert path[-1] in best
    assert answer.cost == min(price(x, cost) for x in best)
    assert answer.verify()


@pytest.mark.parametrize("seed", SEEDS)
def test_relaxation_stays_next_to_its_start_whenever_it_can(seed):
    rng, polyhedron, found = varied_instance(seed, most=6)
    goal = random_goal(rng, len(polyhedron.ground))
    best = fairest(found, **goal)
    for others in (best, found):
        start = [Fraction(2 * a + b, 3) for a, b in zip(rng.choice(others), rng.choice(found), strict=True)]
        near = [x for x in best if all(math.floor(y) <= load <= math.ceil(y) for load, y in zip(x, start, strict=True))]
        answer = solve(polyhedron, method="relaxation", start=start, trace=True, **goal)
        assert vector(answer.loads) in (near or best)
        assert vector(answer.trace[0].loads) == tuple(start)
        assert answer.verify()


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_starts_on_larger_sets(seed):
    rng, count = random.Random(seed), 10 + seed % 5
    polyhedron = BasePolyhedron.from_supermodular(range(count), supermodular(rng, count, terms=30, weight=4))
    corner, exact = polyhedron.cheapest(rng.sample(range(count), count)), solve(polyhedron, fractional=True)
    for method, start in (("local", corner), ("relaxation", list(map(float, exact.loads.values())))):
        answer = solve(polyhedron, method=method, start=start)
        assert (answer.profile, answer.verify()) == (solve(polyhedron).profile, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "local", "start": (3, 3, 3)}, "start is not a member"),
        ({"method": "local", "start": (8, 0.5, 0.5)}, "start of 'b' is 0.5; give a finite whole number"),
        ({"method": "local", "start": {"a": 9}}, "start of 'b' is missing"),
        ({"method": "relaxation", "start": (5.5, 2, 1.5)}, r"ceiling of start .*\{a\} needs at least 7"),
        ({"method": "newton", "start": (9, 0, 0)}, "start needs method='local' or 'relaxation'"),
        ({"start": (9, 0, 0)}, "start needs method='local' or 'relaxation'"),
    ],
)
def test_bad_starts(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(STAIRS, **options)
