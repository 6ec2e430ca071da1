"""Listing the members of a set, and splitting those of a sum, against enumeration."""

import math
import random
from itertools import islice, product

import pytest

from decmin import BasePolyhedron, InputError, solve
from decmin.polyhedra.oracles.oracle import Oracle
from tests.polyhedra.instances import SEEDS, instance, points, supermodular, varied_instance, vector


@pytest.mark.parametrize("seed", SEEDS)
def test_each_member_comes_once(seed):
    _, polyhedron, found = varied_instance(seed)
    assert sorted(map(vector, polyhedron)) == sorted(found)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_common_member_comes_once(seed):
    rng, first, ones = varied_instance(seed)
    count = len(first.ground)
    function = supermodular(rng, count, terms=2 * count)
    others = points(count, function)
    shift = [a - b for a, b in zip(rng.choice(ones), rng.choice(others), strict=True)]
    shift[0] += rng.choice([0, 0, 1])
    second = BasePolyhedron.from_supermodular(range(count)[::-1], function).translate(dict(enumerate(shift)))
    moved = {tuple(map(sum, zip(x, shift, strict=True))) for x in others}
    assert sorted(map(vector, first & second)) == sorted(moved.intersection(ones))


def test_common_members_that_differ_by_more_than_an_exchange():
    """The perfect matchings of a complete bipartite graph."""
    cells = list(product(range(3), repeat=2))
    rows, columns = (
        BasePolyhedron.from_submodular(cells, lambda chosen, k=k: len({cell[k] for cell in chosen})) for k in (0, 1)
    )
    matchings = sorted([column for (_, column), used in x.items() if used] for x in rows & columns)
    assert matchings == [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]


def test_empty_sets_and_empty_ground_sets():
    point = BasePolyhedron.from_points("ab", [(1, 1)])
    assert list(point.box(upper=0)) == list(point.box(upper=0) & point) == list(point & point.translate(1)) == []
    nothing = BasePolyhedron.from_submodular([], len)
    assert list(nothing) == list(nothing & nothing) == [{}]
    assert (nothing + nothing).split([]) == ({}, {})


def test_an_endless_list_reaches_every_member():
    plane = BasePolyhedron.from_supermodular("abc", lambda chosen: 0 if len(chosen) in (0, 3) else -math.inf)
    first = list(map(vector, islice(plane, 120)))
    assert len(set(first)) == 120
    assert set(first) >= {(a, b, -a - b) for a in range(-2, 3) for b in range(-2, 3)}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_member_of_a_sum_splits_into_members(seed):
    rng = random.Random(seed)
    terms = [varied_instance(rng.randrange(1000), most=4)[1:] for _ in range(rng.randint(2, 3))]
    whole = terms[0][0] + terms[1][0] if len(terms) == 2 else terms[0][0] + (terms[1][0] + terms[2][0])
    picked = [dict(enumerate(rng.choice(found))) for _, found in terms]
    point = {s: sum(x.get(s, 0) for x in picked) for s in whole.ground}
    parts = whole.split(point)
    assert all(vector(part) in found for part, (_, found) in zip(parts, terms, strict=True))
    assert {s: sum(part.get(s, 0) for part in parts) for s in whole.ground} == point
    with pytest.raises(InputError, match="not a member"):
        whole.split(point | {0: whole.most([0]) + 1})


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 10])
def test_a_larger_sum(seed):
    rng = random.Random(seed)
    terms = [BasePolyhedron.from_supermodular(range(12), supermodular(rng, 12, 20, weight=99)) for _ in range(3)]
    whole = terms[0] + terms[1] + terms[2]
    point = solve(whole).loads
    parts = whole.split(point)
    assert all(part in term for part, term in zip(parts, terms, strict=True))
    assert {s: sum(part[s] for part in parts) for s in range(12)} == point


def test_a_vertex_needs_no_search(monkeypatch):
    monkeypatch.setattr(Oracle, "search", None)
    rng = random.Random(1)
    first, second = (BasePolyhedron.from_supermodular(range(30), supermodular(rng, 30, 90)) for _ in range(2))
    cost = rng.sample(range(30), 30)
    assert (first + second).split((first + second).cheapest(cost)) == (first.cheapest(cost), second.cheapest(cost))


def test_a_set_that_is_no_sum_has_one_term():
    _, polyhedron, found = instance(3)
    assert polyhedron.split(found[0]) == (dict(enumerate(found[0])),)
