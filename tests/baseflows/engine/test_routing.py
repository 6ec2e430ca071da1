"""The work for a fair flow has a bound that the size of its numbers does not enter. It is counted, not timed."""

import math
import random

import pytest

from decmin import BasePolyhedron, flow, solve
from decmin.baseflows.engine import ceiling, cheapest, routing
from tests.baseflows.instances import SEEDS, budgets, nodes, random_ends

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


@pytest.fixture
def routings(monkeypatch):
    calls = []

    def counted(state):
        calls.append(None)
        return routing.route(state)

    for module in (ceiling, cheapest):
        monkeypatch.setattr(module, "route", counted)
    return calls


def with_zeros(seed, scale):
    """Numbers that differ between two scales only in the zeros between their ends, and so have the same ties."""
    rng = random.Random(seed)
    return rng, lambda: rng.randint(1, 9) * scale + rng.randint(0, 9)


def two_networks(seed, scale, count=6):
    rng, number = with_zeros(seed, scale)
    own = [4 * number() for _ in range(count)]
    sides = []
    for _ in range(2):
        arcs = [{"tail": tail, "head": head, "max": number()} for tail, head in random_ends(rng, count, 2 * count)]
        sides.append(BasePolyhedron.from_network(arcs, range(count)).translate(own))
    return solve(sides[0] & sides[1], objective=rng.choice(["dec-min", "inc-max"]), fractional=seed % 3 == 0)


def costs_on_arcs(seed, scale, count=6):
    rng, number = with_zeros(seed, scale)
    hidden = [{"tail": tail, "head": head, "max": number()} for tail, head in random_ends(rng, count, 2 * count)]
    arcs = [
        {"tail": tail, "head": head, "min": -number(), "max": number(), "cost": number(), "fair": rng.random() < 0.7}
        for tail, head in random_ends(rng, count, 3 * count)
    ]
    return flow(arcs, nodes(count), boundary=BasePolyhedron.from_network(hidden, range(count)))


@pytest.mark.parametrize("problem", [two_networks, costs_on_arcs])
@pytest.mark.parametrize("seed", range(3))
def test_more_digits_take_no_more_routings(problem, seed, routings):
    counts = []
    for digits in (10, 200):
        routings.clear()
        assert problem(seed, 10**digits).verify() is True
        counts.append(len(routings))
    assert counts[1] <= counts[0] + 3  # rounding a mean can differ


@pytest.mark.parametrize("goals", [["load"], ["cost"]])
def test_a_far_optimum_takes_a_few_routings_from_a_start_of_zeros(goals, routings):
    """Nothing but the polyhedron shows how far the arc can fall."""
    far = 10**300
    line = BasePolyhedron.from_supermodular("ab", lambda chosen: -far if chosen == {"b"} else 0)
    result = flow({"tail": ["b"], "head": ["a"], "min": [-math.inf], "cost": [1]}, boundary=line, goals=goals)
    assert result.values.tolist() == [-far] and len(routings) <= 10


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_shortest_paths_find_the_same_optimum(seed, monkeypatch):
    """They are the fallback that bounds the number of paths, and random inputs never need it."""
    rng = random.Random(seed)
    count = rng.randint(4, 7)
    ends = [(s, (s + 1) % count) for s in range(count)] + random_ends(rng, count, count)
    arcs = [{"tail": tail, "head": head, "cost": rng.randint(0, 5)} for tail, head in ends]
    boundary = budgets(rng, count, rng.choice([1, 1000]))
    expected = flow(arcs, boundary=boundary)
    monkeypatch.setattr(routing, "_PATIENCE", 0)
    monkeypatch.setattr(routing, "_GUESSES", seed % 8)
    result = flow(arcs, boundary=boundary)
    assert (result.profile, result.cost) == (expected.profile, expected.cost) and result.verify() is True
