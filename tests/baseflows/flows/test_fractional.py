"""Fractional flows with convex costs, against enumeration and against ordinary flows with parallel arcs."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import pytest

from decmin import BasePolyhedron, CertificateError, InfeasibleError, MConvexFunction, flow
from decmin.core.exact import exact_array
from tests.baseflows import instances as make
from tests.baseflows.instances import SEEDS, nodes, price, proved, supplies

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


class Bent:
    """A convex cost with three slopes, that may be asked only about whole numbers."""

    def __init__(self, rng, scale=1):
        self.bends = sorted(rng.randint(-3 * scale, 3 * scale) for _ in range(2))
        self.slopes = sorted(rng.choice([-3, -1, 0, 0, 1, Fraction(3, 2), 4]) for _ in range(3))

    def __call__(self, x):
        assert type(x) is int
        return self.at(x)

    def at(self, x):
        rises = [later - earlier for earlier, later in pairwise(self.slopes)]
        return self.slopes[0] * x + sum(rise * max(0, x - bend) for rise, bend in zip(rises, self.bends, strict=True))

    def as_arcs(self, tail, head):
        first, second = self.bends
        bounds = [(-math.inf, first), (0, second - first), (0, None)]
        return [arc(tail, head, low, high, cost) for (low, high), cost in zip(bounds, self.slopes, strict=True)]


def arc(tail, head, low, high, cost=0, fair=False, size=1):
    return {"tail": tail, "head": head, "min": low, "max": high, "cost": cost, "fair": fair, "size": size}


def random_arcs(rng, count, rows, scale, denominator):
    def bound():
        return Fraction(rng.randint(0, 4 * scale * denominator), denominator)

    return [arc(*rng.sample(range(count), 2), -bound(), bound()) for _ in range(rows)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_bend_is_a_parallel_arc(seed):
    """The boundary is a hidden network, so the whole problem is an ordinary flow on more arcs."""
    rng = random.Random(seed)
    count, scale = rng.randint(2, 6), rng.choice([1, 1, 5, 10**6])
    arcs = random_arcs(rng, count, 2 * count, scale, rng.choice([1, 1, 3]))
    for row in arcs:
        row |= {"cost": rng.randint(-2, 3), "fair": rng.random() < 0.5, "size": rng.choice([1, 1, 2, 3])}
    curves = [rng.choice([None, Bent(rng, scale)]) for _ in arcs]
    hidden = random_arcs(rng, count, count, scale, 1)
    own = [rng.randint(-scale, scale) for _ in range(count - 1)]
    table = nodes(count) | {"supply": [*own, -sum(own)]}
    boundary = BasePolyhedron.from_network(hidden, range(count))
    if seed % 2:
        boundary = BasePolyhedron.from_supermodular(range(count), boundary.least)

    plain = [row | {"tail": ("in", row["tail"]), "head": ("in", row["head"])} for row in hidden]
    if seed % 3:
        of_supplies = [Bent(rng, scale) for _ in range(count)]
        boundary = MConvexFunction.separable(boundary, of_supplies)
        for node, curve in enumerate(of_supplies):
            plain += curve.as_arcs(("in", node), node)
    else:
        prices = [rng.randint(-2, 2) for _ in range(count)]
        boundary = MConvexFunction.affine(boundary, prices)
        plain += [arc(("in", node), node, -math.inf, None, cost) for node, cost in enumerate(prices)]
    for place, (row, curve) in enumerate(zip(arcs, curves, strict=True)):
        plain += [row | {"head": ("on", place)}, *curve.as_arcs(("on", place), row["head"])] if curve else [row]

    options = {
        "goals": rng.choice([["load", "cost"], ["cost", "load"]]),
        "objective": rng.choice(["dec-min", "inc-max"]),
        "fractional": True,
    }
    functions = {"boundary": boundary, "convex_cost": curves, "method": rng.choice(["auto", "auto", "cycles"])}
    try:
        expected = flow(plain, table, **options)
    except InfeasibleError:
        with pytest.raises(InfeasibleError) as caught:
            flow(arcs, table, **functions, **options)
        assert caught.value.verify()
        return
    answer = flow(arcs, table, **functions, **options)
    assert list(answer.loads.values()) == list(expected.loads.values())
    assert answer.cost == expected.cost and type(answer.cost) is Fraction
    assert answer.verify() is True


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_bounds_in_halves_agree_with_enumeration(seed):
    """Some cheapest flow is then in halves too. The proof passes for just those that are as cheap."""
    rng = random.Random(seed)
    count = rng.randint(2, 3)
    arcs = {name: column[:3] for name, column in make.network(rng, count).items() if name != "size"}
    arcs["max"] = [high + Fraction(rng.randint(0, 1), 2) for high in arcs["max"]]
    function = make.bounds_around(rng, supplies(arcs, arcs["min"], count))
    on_arcs, on_nodes = [Bent(rng) for _ in arcs["tail"]], [Bent(rng) for _ in range(count)]
    boundary = MConvexFunction.separable(BasePolyhedron.from_supermodular(range(count), function), on_nodes)
    costs = {}
    for halves in product(*(range(2 * a, int(2 * b) + 1) for a, b in zip(arcs["min"], arcs["max"], strict=True))):
        x = tuple(Fraction(half, 2) for half in halves)
        point = supplies(arcs, x, count)
        if all(sum(point[s] for s in subset) >= least for subset, least in function.values.items()):
            curved = zip(on_arcs + on_nodes, x + point, strict=True)
            costs[x] = price(x, arcs["cost"]) + sum(curve.at(value) for curve, value in curved)

    result = flow(arcs, nodes(count), boundary=boundary, convex_cost=on_arcs, goals=["cost"], fractional=True)
    assert result.cost == costs[tuple(result.values)] == min(costs.values()) and proved(result)
    answer = result._answer
    for x in rng.sample(sorted(costs), min(len(costs), 5)):
        by_node = dict(zip(answer.problem.parts[0].places, supplies(arcs, x, count), strict=True))
        moved = [by_node.get(node, 0) for node in range(count + 1)]
        other = replace(answer, flow=replace(answer.flow, arcs=exact_array(x)), supplies=moved)
        if costs[x] == result.cost:
            assert other.verify() is True
        else:
            with pytest.raises(CertificateError):
                other.verify()


def test_a_curve_is_joined_by_straight_lines():
    result = flow([("s", "t")] * 2, source="s", sink="t", amount=3, convex_cost=lambda x: x * x, fractional=True)
    assert result.values.tolist() == [Fraction(3, 2)] * 2
    assert result.cost == 5  # halfway between 1 and 4 on each arc, where a parabola would give 9/4


def test_potentials_are_prices_for_a_whole_unit():
    arcs = {"tail": ["s"], "head": ["t"], "cost": [1]}
    table = {"node": ["s", "t"], "supply": [Fraction(7, 3), Fraction(-7, 3)]}
    potentials = flow(arcs, table, convex_cost=lambda x: x * x, goals=["cost"], fractional=True).potentials
    assert potentials["t"] - potentials["s"] == 1 + (9 - 4)
