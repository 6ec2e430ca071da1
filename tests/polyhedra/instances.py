"""Seeded random set functions, their whole points by enumeration, and the comparison with those."""

import json
import math
import os
import pickle
import random
from fractions import Fraction
from itertools import combinations, product

import pytest

from decmin import BasePolyhedron, InfeasibleError, solve

SEEDS = range(int(os.environ.get("DECMIN_SEEDS", "10")))  # set it higher for a long run
METHODS = ["auto", "local", "newton", "groenevelt", "fujishige", "relaxation"]


def subsets(ground):
    return [frozenset(part) for size in range(len(ground) + 1) for part in combinations(ground, size)]


class Table:
    """A set function by its values. Unlike a lambda, it pickles."""

    def __init__(self, ground, function):
        self.values = {subset: function(subset) for subset in subsets(ground)}

    def __call__(self, subset):
        return self.values[subset]


def supermodular(rng, count, terms=None, weight=1, shift=3):
    """Convex functions of the overlap with random sets, plus a modular function."""
    groups = [set(rng.sample(range(count), rng.randint(1, min(count, 4)))) for _ in range(terms or count)]
    bends = [(group, rng.randrange(len(group)), rng.randint(1, weight)) for group in groups]
    offsets = [rng.randint(-shift, shift) for _ in range(count)]
    return lambda chosen: (
        sum(w * max(0, len(group & chosen) - free) for group, free, w in bends) + sum(offsets[s] for s in chosen)
    )


def on_ring(function, pairs, infinity=-math.inf):
    return lambda chosen: infinity if any(u in chosen and v not in chosen for u, v in pairs) else function(chosen)


def random_pairs(rng, count, most=3):
    return [tuple(rng.sample(range(count), 2)) for _ in range(rng.randint(1, most))] if count > 1 else []


def complement(count, function):
    everything = frozenset(range(count))
    return lambda chosen: function(everything) - function(everything - chosen)


def points(count, function, reach=None):
    """The whole points above a function. `reach` bounds the loads of an unbounded set."""
    everything = frozenset(range(count))
    total = function(everything)
    bounds = [(subset, value) for subset in subsets(everything) if (value := function(subset)) > -math.inf]
    ranges = []
    for s in range(count - 1):
        low, high = function(frozenset([s])), total - function(everything - {s})
        ranges.append(range(*((max(low, -reach), min(high, reach) + 1) if reach else (low, high + 1))))
    found = [(*head, total - sum(head)) for head in product(*ranges)]
    for subset, value in bounds:
        found = [point for point in found if sum(point[s] for s in subset) >= value]
    return found


def instance(seed, most=6):
    """A bounded base polyhedron with its points, and the generator that made it."""
    rng = random.Random(seed)
    count = rng.randint(1, most)
    function = Table(range(count), supermodular(rng, count))
    if seed % 2:
        return rng, BasePolyhedron.from_supermodular(range(count), function), points(count, function)
    upper = Table(range(count), complement(count, function))
    return rng, BasePolyhedron.from_submodular(range(count), upper), points(count, function)


def varied_instance(seed, most=5):
    """The same, but by turns boxed, known by a crossing function, mirrored, or with a total that may vary."""
    rng, polyhedron, found = instance(seed, most)
    count, kind = len(polyhedron.ground), seed // 2 % 5
    if kind == 1:
        upper = [load + rng.randint(0, 2) for load in rng.choice(found)]
        return rng, polyhedron.box(upper=upper), [x for x in found if all(map(int.__le__, x, upper))]
    if kind == 2:
        return (
            rng,
            BasePolyhedron.from_supermodular(range(count), Table(range(count), polyhedron.least), "crossing"),
            found,
        )
    if kind == 3:
        return rng, -polyhedron, [tuple(-load for load in x) for x in found]
    if kind == 4 and count > 1:
        return rng, polyhedron.project(range(count - 1)), sorted({x[:-1] for x in found})
    return rng, polyhedron, found


def unfairness(point, size=None, objective="dec-min", on=None):
    sign = 1 if objective == "dec-min" else -1
    elements = range(len(point)) if on is None else on
    return sorted((sign * Fraction(point[s]) / (size[s] if size else 1) for s in elements), reverse=True)


def fairest(found, **goal):
    keys = [unfairness(point, **goal) for point in found]
    best = min(keys)
    return [point for point, key in zip(found, keys, strict=True) if key == best]


def price(point, cost):
    return sum(load * unit for load, unit in zip(point, cost, strict=True))


def vector(loads):
    return tuple(loads.values())


def agrees(polyhedron, found, rng, methods=METHODS):
    """Every method finds a cheapest fairest point, its levels and its proof, for a random goal."""
    count = len(polyhedron.ground)
    if not found:
        with pytest.raises(InfeasibleError) as caught:
            solve(polyhedron)
        assert pickle.loads(pickle.dumps(caught.value)).verify()
        assert polyhedron.is_empty()
        return
    for method in methods:
        goal = {"objective": rng.choice(["dec-min", "inc-max"])}
        if method == "auto" and rng.random() < 0.7:
            goal["size"] = [rng.choice([1, 1, 2, 3, Fraction(3, 2)]) for _ in range(count)]
        if rng.random() < 0.3:
            goal["on"] = rng.sample(range(count), rng.randint(1, count))
        cost = [rng.randint(-2, 2) for _ in range(count)] if rng.random() < 0.5 else None
        answer = solve(polyhedron, cost=cost, method=method, **goal)
        best = fairest(found, **goal)
        assert vector(answer.loads) in best
        assert answer.cost == (cost and min(price(point, cost) for point in best))
        size = goal.get("size", [1] * count)
        highest = {s: Fraction(max(point[s] for point in best)) / size[s] for s in goal.get("on", range(count))}
        assert {s: level.value for level in answer.levels for s in level.members} == highest
        assert answer.fixed == {s: len({point[s] for point in best}) == 1 for s in highest}
        assert answer.verify()
        assert json.loads(json.dumps(answer.certificate)) == answer.certificate
