"""Every solver's proof holds on inputs that are too large to enumerate.

On a few nodes most duals have one set, and a function that is supermodular on all sets never needs a laminar one. So
these inputs have many ties, and functions that obey their inequality only on sets that meet or cross.
"""

import random
from itertools import pairwise

import pytest

from decmin import BasePolyhedron, InfeasibleError, MConvexFunction, audit_cost, fewest_saturated, flow, solve
from decmin.baseflows import minimize_sum
from tests.baseflows.instances import SEEDS, Parabola, budgets, nodes, random_ends

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")

FEW = SEEDS[::6]


def ring_and_chords(rng, count, chords):
    return [*pairwise(rng.sample(range(count), count) * 2)][:count] + random_ends(rng, count, chords)


def strong_orientations(rng, count):
    """The in-degrees, less 2, of the strong orientations of a graph: the function is only crossing."""
    edges = ring_and_chords(rng, count, count)

    def least(chosen):
        return sum(u in chosen and v in chosen for u, v in edges) + (0 < len(chosen) < count) - 2 * len(chosen)

    return BasePolyhedron.from_supermodular(range(count), least, "crossing")


def instance(seed):
    rng = random.Random(seed)
    count = rng.randint(6, 8)
    arcs = [
        {"tail": tail, "head": head, "max": rng.randint(1, 3), "cost": rng.randint(-1, 1), "fair": rng.random() < 0.7}
        for tail, head in ring_and_chords(rng, count, 2 * count)
    ]
    return rng, count, arcs


def polyhedron(rng, count):
    return rng.choice([strong_orientations, budgets])(rng, count)


def outcome(solver, *arguments, **options):
    """The answer, or None if there is none. Either must be proved."""
    try:
        answer = solver(*arguments, **options)
    except InfeasibleError as error:
        assert error.verify() is True
        return None
    assert answer.verify() is True
    return answer


@pytest.mark.parametrize("seed", FEW)
def test_flows(seed):
    rng, count, arcs = instance(seed)
    boundary = polyhedron(rng, count)
    options = {"objective": rng.choice(["dec-min", "inc-max"]), "fractional": rng.random() < 0.3}
    if answer := outcome(flow, arcs, nodes(count), boundary=boundary, **options):
        for subset in answer.chain:
            assert sum(answer.supplies[node] for node in subset) == boundary.least(subset)


@pytest.mark.parametrize("seed", FEW)
def test_intersections(seed):
    rng, count, _ = instance(seed)
    sides = polyhedron(rng, count), polyhedron(rng, count)
    if answer := outcome(solve, sides[0] & sides[1], cost=rng.choices(range(3), k=count)):
        for side, chain in zip(sides, answer.chain, strict=True):
            assert [sum(answer.loads[s] for s in subset) for subset in chain] == list(map(side.least, chain))


@pytest.mark.parametrize("seed", FEW)
def test_convex_costs(seed):
    rng, count, arcs = instance(seed)
    first, second = (
        MConvexFunction.separable(polyhedron(rng, count), [Parabola(rng) for _ in range(count)]) for _ in range(2)
    )
    outcome(minimize_sum, first, second)
    if answer := outcome(flow, arcs, nodes(count), boundary=first, goals=["cost", "load"]):
        assert outcome(audit_cost, arcs, answer.values, nodes(count), boundary=first).cheapest is True


@pytest.mark.parametrize("seed", FEW)
def test_the_chain_of_the_fewest_saturated_arcs(seed):
    """`verify()` checks the potentials that it is read from, so here the chain itself is added up."""
    rng, count, arcs = instance(seed)
    boundary = polyhedron(rng, count)
    if answer := outcome(fewest_saturated, arcs, nodes(count), boundary=boundary):
        entered, spare = set(), sum(map(boundary.most, answer.chain))
        for subset in answer.chain:
            rows = [row for row, arc in enumerate(arcs) if arc["head"] in subset and arc["tail"] not in subset]
            entered.update(row for row in rows if arcs[row]["fair"])
            spare += sum(arcs[row]["max"] for row in rows)
        assert len(entered) - spare == len(answer.saturated)
