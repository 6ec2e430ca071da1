"""Constructors, operations and primitives, against enumeration."""

import math
import random
import re
from fractions import Fraction

import numpy as np
import pytest

from decmin import BasePolyhedron, InputError, UnboundedError, solve
from decmin.matroids import UniformMatroid
from decmin.polyhedra.oracles import rings
from decmin.polyhedra.oracles.exchange import ExchangeOracle
from decmin.polyhedra.sets.bases import oracles_of
from tests.polyhedra.instances import (
    SEEDS,
    Table,
    fairest,
    instance,
    on_ring,
    price,
    random_pairs,
    subsets,
    supermodular,
    vector,
)


def least(found, subset):
    return min(sum(x[s] for s in subset) for x in found)


def is_hull_of(polyhedron, found):
    for subset in subsets(range(len(polyhedron.ground))):
        assert polyhedron.least(polyhedron.ground[s] for s in subset) == least(found, subset)
    assert vector(polyhedron.member()) in found
    answer = solve(polyhedron)
    assert vector(answer.loads) in fairest(list(found))
    assert answer.verify()


def boxed_at_times(seed, most):
    rng, polyhedron, found = instance(seed, most)
    if seed % 3:
        return rng, polyhedron, found
    upper = [load + rng.randint(0, 1) for load in rng.choice(found)]
    return rng, polyhedron.box(upper=upper), [x for x in found if all(map(int.__le__, x, upper))]


@pytest.mark.parametrize("seed", SEEDS)
def test_operations(seed):
    rng, polyhedron, found = boxed_at_times(seed, 6)
    ground = polyhedron.ground
    subset = sorted(rng.sample(ground, rng.randint(0, len(ground))))
    rest, inner = [s for s in ground if s not in subset], subset[: len(subset) // 2]
    tight = [x for x in found if sum(x[s] for s in subset) == polyhedron.least(subset)]
    is_hull_of(polyhedron.restrict(subset), {tuple(x[s] for s in subset) for x in tight})
    is_hull_of(polyhedron.contract(subset), {tuple(x[s] for s in rest) for x in tight})
    is_hull_of(polyhedron.face(subset, inner), [x for x in tight if sum(x[s] for s in inner) == least(found, inner)])
    is_hull_of(-polyhedron.translate({0: 7}), {(-x[0] - 7, *(-v for v in x[1:])) for x in found})
    pairs = {tuple(sum(x[s : s + 2]) for s in ground[::2]) for x in found}
    is_hull_of(polyhedron.aggregate(lambda s: s // 2), pairs)
    is_hull_of(BasePolyhedron.from_points(ground, found), found)


@pytest.mark.parametrize("seed", SEEDS)
def test_sums(seed):
    (_, first, ones), (_, second, others) = boxed_at_times(seed, 4), boxed_at_times(seed + 1000, 3)
    count = max(len(first.ground), len(second.ground))
    padded = [[np.pad(x, (0, count - len(x))) for x in found] for found in (ones, others)]
    is_hull_of(first + second, {tuple((x + y).tolist()) for x in padded[0] for y in padded[1]})
    is_hull_of(first.direct_sum(second.aggregate(str)), {x + y for x in ones for y in others})


@pytest.mark.parametrize("seed", SEEDS)
def test_operations_keep_track_of_infinite_values(seed):
    rng = random.Random(seed)
    function = Table(range(7), on_ring(supermodular(rng, 7), random_pairs(rng, 7, 5)))
    plain = BasePolyhedron.from_supermodular(range(7), function)
    start = plain.member()
    boxed = plain.box({0: start[0] - 1, 1: start[1]}, {2: start[2] + 1})
    for made in (-plain, boxed, plain.aggregate({0: 1}), plain + -plain, (-boxed).translate(2)):
        direct = BasePolyhedron.from_supermodular(made.ground, Table(made.ground, made.least))
        assert made._oracle.closures() == direct._oracle.closures()
        assert solve(made).profile == solve(direct).profile
        assert solve(made).verify()


class ByExchanges(ExchangeOracle):
    """A subclass that knows only a list of points."""

    def __init__(self, found):
        super().__init__(range(len(found[0])))
        self.found = found

    def member(self):
        return list(self.found[0])

    def bottleneck(self, point, up, down):
        separating = [subset for subset in subsets(self.ground) if down in subset and up not in subset]
        return min(((sum(point[s] for s in x) - least(self.found, x), x) for x in separating), key=lambda pair: pair[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_primitives(seed):
    rng, polyhedron, found = boxed_at_times(seed, 6)
    if seed % 4 == 1 and len(found) < 100:
        polyhedron = BasePolyhedron(ByExchanges(found))
    ground, x = polyhedron.ground, rng.choice(found)
    for down in ground:
        moves = {
            up: [y[up] - x[up] for y in found if all(x[s] == y[s] for s in {*ground} - {up, down})] for up in ground
        }
        assert all(polyhedron.exchange_capacity(x, up, down) == max(moves[up]) for up in ground if up != down)
        assert polyhedron.tight_set(x, [down]) == {down} | {up for up in ground if max(moves[up])}
    other = [load + rng.randint(-1, 1) for load in x]
    shortfall = {subset: least(found, subset) - sum(other[s] for s in subset) for subset in subsets(ground)}
    assert polyhedron.smallest_maximizer(other) == max(shortfall, key=shortfall.get)
    assert (other in polyhedron) == (tuple(other) in found)
    assert [Fraction(a + 2 * b, 3) for a, b in zip(x, found[0], strict=True)] in polyhedron
    cost = [Fraction(rng.randint(-4, 4), 2) for _ in ground]
    cheapest = vector(polyhedron.cheapest(cost))
    assert cheapest in found
    assert price(cheapest, cost) == polyhedron.linear_extension(cost) == min(price(y, cost) for y in found)


def test_an_unbounded_set():
    ray = BasePolyhedron.from_submodular("ab", lambda chosen: math.inf if chosen == {"a"} else len(chosen))
    assert (ray.most("a"), ray.least("b"), ray.exchange_capacity([1, 1], "a", "b")) == (math.inf, -math.inf, math.inf)
    assert ray.linear_extension({"b": 1}) == -math.inf
    with pytest.raises(UnboundedError):
        ray.cheapest({"b": 1})
    with pytest.raises(InputError, match="has no least total"):
        ray.restrict("b").member()


def test_finite_sets_that_cannot_be_searched_for_must_be_declared(monkeypatch):
    monkeypatch.setattr(rings, "SEARCHABLE", 8)

    def halves(chosen):
        return 0 if chosen in (frozenset(), frozenset(range(20)), frozenset(range(40))) else -math.inf

    with pytest.raises(InputError, match="requires="):
        solve(BasePolyhedron.from_supermodular(range(40), halves))
    cycles = [(s, s + 1 if s % 20 < 19 else s - 19) for s in range(40)]
    answer = solve(BasePolyhedron.from_supermodular(range(40), halves, requires=[*cycles, (20, 0)]))
    assert answer.profile == [(0, 40)]
    assert answer.verify()


def test_a_matroid():
    assert solve(BasePolyhedron.from_matroid(UniformMatroid("abcdef", 2))).profile == [(1, 2), (0, 4)]


def test_intersections_line_up_their_sides():
    first, second = BasePolyhedron.from_points("ab", [(0, 2), (1, 1)]), BasePolyhedron.from_points("ba", [(2, 0)])
    assert {"a": 0, "b": 2} in first & second
    assert [1, 1] not in first & second
    assert oracles_of(first & second)[1].member() == [0, 2]
    assert oracles_of(first.project("ab") & second)[1].member() == [0, 2, -2]
    assert (first + second.project("a")).most("a") == 1


@pytest.mark.parametrize("count", [4, 9, 30])
def test_a_violation_names_two_sets_that_break_the_inequality(count):
    def convex(chosen):
        return len(chosen) ** 2

    polyhedron = BasePolyhedron.from_submodular(range(count), convex)
    for call in (polyhedron.check, lambda: solve(polyhedron)):
        with pytest.raises(InputError, match="not submodular") as caught:
            call()
        a, b = ({*re.findall(r"\d+", text)} for text in re.findall("{(.*?)}", str(caught.value)))
        assert convex(a) + convex(b) < convex(a & b) + convex(a | b)
    assert BasePolyhedron.from_supermodular(range(count), convex).check() == (count < 12)


def test_check_knows_which_pairs_each_kind_exempts():
    def proper(chosen):
        return 0 if not chosen else 9 if len(chosen) == 4 else 1 + 9 * (len(chosen) == 3)

    def constant(chosen):
        return min(len(chosen), 1)

    assert BasePolyhedron.from_supermodular("abcd", constant, "intersecting").check()
    assert BasePolyhedron.from_submodular("abcd", lambda chosen: -constant(chosen), "intersecting").check()
    assert BasePolyhedron.from_supermodular("abcd", proper, "crossing").check()
    for function, kind in ((constant, "full"), (proper, "intersecting")):
        with pytest.raises(InputError, match="supermodular"):
            BasePolyhedron.from_supermodular("abcd", function, kind).check()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda b: b.from_submodular("aa", len), "lists 'a' twice"),
        (lambda b: b.from_submodular([[1]], len), "hashable"),
        (lambda b: b.from_submodular("ab", 3), "give a function"),
        (lambda b: b.from_submodular("ab", len, "weak"), "kind is 'weak'"),
        (lambda b: b.from_submodular("ab", lambda chosen: 1), "is 1 on the empty set"),
        (lambda b: b.from_submodular("ab", lambda chosen: math.inf if chosen else 0), "infinite on the whole"),
        (lambda b: b.from_submodular("ab", lambda chosen: len(chosen) / 2).member(), "give whole numbers"),
        (lambda b: b.from_submodular("ab", lambda chosen: None), "is None on {}"),
        (lambda b: b.from_supermodular("ab", lambda chosen: math.inf if len(chosen) == 1 else 0).member(), "or -inf"),
        (lambda b: b.from_points("ab", [(0, 2), (2, 0)]), "cannot step toward each other"),
        (lambda b: b.from_points("ab", []), "empty"),
        (lambda b: b.box({"a": 2}, {"a": 1}), "above its upper"),
        (lambda b: b.box({"a": 0.5}), "whole"),
        (lambda b: b.face("a", "b"), "not nested"),
        (lambda b: b.direct_sum(b), "disjoint"),
        (lambda b: b & b.restrict("a"), "only one side has 'b'"),
        (lambda b: b.tight_set([5, -3], "a"), "not a member"),
        (lambda b: b.contains({"a": 1}), "point of 'b' is missing"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call(BasePolyhedron.from_submodular("ab", len))
