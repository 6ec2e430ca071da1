import json
import math
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest
from scipy.optimize import linprog

import decmin
from decmin import InfeasibleError, TimeLimitError
from decmin.matroids import GraphicMatroid, UniformMatroid, fair_bases, fair_basis, fair_spanning_trees
from tests.matroids.instances import feasible, random_bases, random_options, random_sparse, seeds, subsets, total_cost

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


@seeds(150)
def test_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    known, groups, disjoint, costs = random_bases(rng)
    group = groups or {e: e for e in known[0].matroid.ground}
    labels = sorted(set(group.values()))
    options = random_options(rng, labels)
    if seed % 2:
        for name in options.keys() - {"size"}:
            options[name] = {g: number - rng.choice([0, HALF, THIRD]) for g, number in options[name].items()}
    lower = {g: options.get("lower", {}).get(g, -math.inf) for g in labels}
    upper = {g: options.get("upper", {}).get(g, math.inf) for g in labels}
    if any(lower[g] > upper[g] for g in labels):
        lower, options["lower"] = dict.fromkeys(labels, -math.inf), None
    points = list(feasible([each.bases for each in known], group, labels, disjoint, {"base": options.get("base", {})}))

    def solve():
        matroids = [each.matroid for each in known]
        return fair_bases(matroids, groups, disjoint=disjoint, cost=costs, fractional=True, **options)

    def on(part, vector):
        return sum(vector[g] for g in part)

    vertices = {tuple(loads.values()): loads for _, loads in points}.values()
    totals = {part: [on(part, loads) for loads in vertices] for part in subsets(labels)}
    if not points or any(on(p, lower) > max(totals[p]) or on(p, upper) < min(totals[p]) for p in totals):
        with pytest.raises(InfeasibleError) as raised:
            solve()
        assert raised.value.verify()
        return

    result = solve()
    mix = [(weight, tuple(map(frozenset, bases))) for weight, bases in result.combination()]
    assert sum(weight for weight, _ in mix) == 1 and min(weight for weight, _ in mix) > 0
    assert result.loads == {g: sum(weight * dict(points)[bases][g] for weight, bases in mix) for g in labels}
    uses = [sum(weight * (e in basis) for weight, bases in mix for basis in bases) for e in result.ground]
    assert result.values.tolist() == uses
    assert all(lower[g] <= result.loads[g] <= upper[g] for g in labels)

    # The loads are the fairest if a tight set stops every move from a higher one to a lower one.
    value = {g: result.loads[g] / options.get("size", {}).get(g, 1) for g in labels}
    tight = [part for part in totals if on(part, result.loads) == max(totals[part])]
    for low, high in permutations(labels, 2):
        if value[low] < value[high] and result.loads[low] < upper[low] and result.loads[high] > lower[high]:
            assert any(low in part and high not in part for part in tight)
    assert {g: level.value for level in result.levels for g in level.members} == value
    if costs:
        rows = [[loads[g] for _, loads in points] for g in labels]
        prices = [total_cost(costs, bases) for bases, _ in points]
        best = linprog(prices, A_eq=[*rows, [1] * len(points)], b_eq=[*map(result.loads.get, labels), 1])
        assert result.cost == sum(weight * total_cost(costs, bases) for weight, bases in mix)
        assert float(result.cost) == pytest.approx(best.fun, abs=1e-7)
    assert result.verify()


@seeds(6)
def test_mid_sized_trees_are_proved(seed):
    rng = random.Random(seed)
    nodes = range(rng.randint(15, 25))
    edges = random_sparse(rng, len(nodes), near=seed % 2)
    table = {
        "node": nodes,
        "size": rng.choices([1, 2, 0.37], k=len(nodes)),
        "base": rng.choices([0, 0.5], k=len(nodes)),
    }
    result = fair_spanning_trees(edges, table, trees=seed % 3 + 1, fractional=True)
    assert decmin.verify(json.loads(json.dumps(result.certificate)))
    for _, trees in result.combination():
        assert all(nx.is_tree(nx.MultiGraph([edges[row][:2] for row in rows])) for rows in trees)
        assert max(Counter(row for rows in trees for row in rows).values()) == 1


def test_agrees_with_the_base_polyhedron():
    rng = random.Random(0)
    edges = [(rng.randrange(14), int(14 * rng.random() ** 2)) for _ in range(30)]
    matroid, heads = GraphicMatroid(edges), {row: head for row, (_, head) in enumerate(edges)}
    size = {head: rng.randint(1, 3) for head in heads.values()}
    expected = decmin.solve(decmin.BasePolyhedron.from_matroid(matroid).aggregate(heads), size=size, fractional=True)
    assert fair_basis(matroid, heads, size=size, fractional=True).loads == expected.loads


def test_the_members_of_a_fractional_answer():
    result = pickle.loads(
        pickle.dumps(fair_spanning_trees([("a", "b", 1), ("b", "a", 4), ("b", "c", 0)], fractional=True))
    )
    assert result.table == [
        {"tree": 0, "row": 0, "u": "a", "v": "b", "share": HALF},
        {"tree": 0, "row": 1, "u": "b", "v": "a", "share": HALF},
        {"tree": 0, "row": 2, "u": "b", "v": "c", "share": 1},
    ]
    assert sorted(result.combination()) == [(HALF, ((0, 2),)), (HALF, ((1, 2),))]
    assert (result.cost, result.fixed) == (5 * HALF, dict.fromkeys("abc", True))
    assert {type(number) for number in [*result.values, *result.loads.values()]} == {Fraction}
    assert (
        result.explain() == "The highest load is 1. Every answer that obeys the rules gives the node c at least 1 edge."
    )
    for name in ("bases", "basis", "trees"):
        with pytest.raises(AttributeError, match="use `combination"):
            getattr(result, name)


def test_the_copies_of_a_row_add_up():
    result = fair_spanning_trees({"u": ["a", "b"], "v": ["b", "a"], "count": [3, 3]}, trees=3, fractional=True)
    assert result.values.tolist() == [3 * HALF] * 2 and result.verify()


def test_nothing_to_choose():
    for result in (
        fair_spanning_trees([], fractional=True),
        fair_bases([UniformMatroid([], 0)], cost={}, fractional=True),
    ):
        assert (result.combination(), result.table, result.verify()) == ([(1, ((),))], [], True)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"lower": 0.4}, "the elements a, b and c must carry at least 6/5 uses in all, but can get at most 1"),
        ({"upper": 0.3}, "the elements a, b and c may carry at most 9/10 uses in all, but must take at least 1"),
    ],
)
def test_fractional_bounds_that_clash(bounds, message):
    with pytest.raises(InfeasibleError) as raised:
        fair_bases([UniformMatroid("abc", 1)], fractional=True, **bounds)
    assert (str(raised.value), raised.value.witness, raised.value.verify()) == (message, ("a", "b", "c"), True)


def test_stops_at_the_time_limit():
    with pytest.raises(TimeLimitError):
        fair_bases([UniformMatroid("abc", 1)], fractional=True, time_limit=0)
