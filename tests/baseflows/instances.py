"""Seeded random networks and boundaries, and their flows by enumeration."""

import json
import math
import os
import pickle
import random
from fractions import Fraction
from itertools import product

from decmin import BasePolyhedron, MConvexFunction
from tests.polyhedra.instances import Table, points, subsets, supermodular, unfairness

SEEDS = range(int(os.environ.get("DECMIN_SEEDS", "48")))  # set it higher for a long run


class Lookup:
    """A function of points by its finite values. Unlike a lambda, it pickles."""

    def __init__(self, values):
        self.values = values

    def __call__(self, point):
        return self.values.get(point, math.inf)


class Parabola:
    """Convex, with a flat bottom if it has a width."""

    def __init__(self, rng):
        self.weight, self.centre, self.width = (
            rng.choice([0, 1, 2, Fraction(1, 2)]),
            rng.randint(-2, 2),
            rng.randint(0, 1),
        )

    def __call__(self, x):
        return self.weight * max(0, abs(x - self.centre) - self.width) ** 2


def network(rng, count, most=6):
    rows = rng.randint(1, most)
    lower = [rng.randint(-2, 1) for _ in range(rows)]
    arcs = {
        "tail": [rng.randrange(count) for _ in range(rows)],
        "head": [rng.randrange(count) for _ in range(rows)],
        "min": lower,
        "max": [low + rng.choice([0, 1, 2, 3, 3]) for low in lower],
        "cost": [rng.choice([-3, -1, 0, 0, 1, 2, Fraction(5, 2)]) for _ in range(rows)],
        "fair": [rng.random() < 0.75 for _ in range(rows)],
        "late": [rng.random() < 0.5 for _ in range(rows)],
    }
    return arcs | (
        {"size": [rng.choice([1, 1, 2, 3, Fraction(3, 2)]) for _ in range(rows)]} if rng.random() < 0.5 else {}
    )


def random_ends(rng, count, rows):
    return [tuple(rng.sample(range(count), 2)) for _ in range(rows)]


def budgets(rng, count, scale=1):
    """Supplies with a total of 0: each node's shares of overlapping budgets, less its own demand."""
    terms = [(rng.sample(range(count), 3), rng.randint(scale, 2 * scale), rng.randint(1, 2)) for _ in range(count)]
    demand = [0] * count
    for group, rate, cap in terms:
        demand[rng.choice(group)] += rate * cap

    def most(chosen):
        shares = sum(rate * min(len(chosen.intersection(group)), cap) for group, rate, cap in terms)
        return shares - sum(demand[s] for s in chosen)

    return BasePolyhedron.from_submodular(range(count), most)


def supplies(arcs, values, count):
    point = [0] * count
    for tail, head, value in zip(arcs["tail"], arcs["head"], values, strict=True):
        point[tail] += value
        point[head] -= value
    return tuple(point)


def flows(arcs, count, allowed):
    every = product(*(range(low, high + 1) for low, high in zip(arcs["min"], arcs["max"], strict=True)))
    return [values for values in every if supplies(arcs, values, count) in allowed]


def some_supplies(rng, arcs, count):
    """Mostly those of a flow within the bounds."""
    slack = rng.random() < 0.15
    values = [rng.randint(low - slack, high + slack) for low, high in zip(arcs["min"], arcs["max"], strict=True)]
    return supplies(arcs, values, count)


def bounds_around(rng, point):
    """A supermodular function whose polyhedron holds the point."""
    count = len(point)
    function = Table(range(count), supermodular(rng, count, weight=2))
    member = rng.choice(points(count, function))
    return Table(range(count), lambda chosen: function(chosen) + sum(point[s] - member[s] for s in chosen))


def polyhedron(rng, point):
    """A base polyhedron around a point, made in one of several ways, and its whole points."""
    count, way = len(point), rng.choice(["full", "box", "crossing", "negated"])
    function = bounds_around(rng, point)
    if way == "crossing":  # the bounds of the smallest and the largest sets are free of any inequality
        for subset in subsets(range(count)):
            if len(subset) in (1, count - 1) and 0 < len(subset) < count:
                function.values[subset] = sum(point[s] for s in subset) - rng.randint(0, 3)
        if count > 3:
            for subset in subsets(range(count)):
                if 1 < len(subset) < count - 1:
                    function.values[subset] = -math.inf if subset != {0, 1} else function(subset)
        return BasePolyhedron.from_supermodular(range(count), function, "crossing"), set(points(count, function))
    found = set(points(count, function))
    made = BasePolyhedron.from_supermodular(range(count), function)
    if way == "box":
        lower, upper = [x - rng.randint(0, 2) for x in point], [x + rng.randint(0, 2) for x in point]
        return made.box(lower, upper), {x for x in found if all(lower[s] <= x[s] <= upper[s] for s in range(count))}
    if way == "negated":
        twice = [2 * x for x in point]
        return (-made).translate(twice), {tuple(a - b for a, b in zip(twice, x, strict=True)) for x in found}
    return made, found


def m_convex(rng, point):
    """A function that is finite at a point, bare or ready-made, and its finite values."""
    count, way = len(point), rng.choice(["laminar", "laminar", "separable", "affine"])
    if way == "laminar":  # convex functions of the totals of nested sets, within bounds on those totals
        order = rng.sample(range(count), count)
        groups = [[s] for s in order] + [order[:size] for size in range(2, count)]
        terms = [(group, Parabola(rng), rng.randint(1, 3)) for group in groups]
        values = {}
        for head in product(*(range(x - 3, x + 4) for x in point[1:])):
            x = (sum(point) - sum(head), *head)
            if all(abs(sum(x[s] - point[s] for s in group)) <= room for group, _, room in terms):
                values[x] = sum(curve(sum(x[s] for s in group)) for group, curve, _ in terms)
        return MConvexFunction(range(count), Lookup(values), rng.choice(sorted(values))), values
    domain, found = polyhedron(rng, point)
    if way == "affine":
        cost = [rng.randint(-3, 3) for _ in point]
        return MConvexFunction.affine(domain, cost, 7), {x: 7 + price(x, cost) for x in found}
    curves = [Parabola(rng) for _ in point]
    values = {x: sum(curve(load) for curve, load in zip(curves, x, strict=True)) for x in found}
    tables = [{x[s]: curve(x[s]) for x in found} for s, curve in enumerate(curves)]  # no other load may be asked
    return MConvexFunction.separable(domain, [table.__getitem__ for table in tables]), values


def price(values, cost):
    return sum(value * unit for value, unit in zip(values, cost, strict=True))


def best(found, key):
    keys = [key(one) for one in found]
    least = min(keys)
    return [one for one, value in zip(found, keys, strict=True) if value == least]


def fairness(arcs, column, objective):
    on = [row for row, marked in enumerate(arcs[column]) if marked]
    return lambda values: unfairness(values, arcs.get("size"), objective, on)


def instance(seed, most=5):
    rng = random.Random(seed)
    count = rng.randint(2, most)
    arcs = network(rng, count)
    return rng, count, arcs, some_supplies(rng, arcs, count)


def nodes(count):
    return {"node": list(range(count))}


def proved(answer):
    """The answer or error verifies after pickling, and its certificate is plain JSON."""
    assert json.loads(json.dumps(answer.certificate)) == answer.certificate
    return pickle.loads(pickle.dumps(answer)).verify()
