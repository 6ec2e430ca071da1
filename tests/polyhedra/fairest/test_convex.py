"""`solve` with convex costs and with goals in any order, against enumeration."""

import json
import math
import pickle
import random
import re
from fractions import Fraction
from itertools import permutations

import pytest

from decmin import BasePolyhedron, CertificateError, InputError, UnboundedError, solve
from decmin.certify.polyhedra.claims import check_solution
from decmin.polyhedra.fairest.result import PolyhedronResult
from decmin.polyhedra.oracles.decomposition import Optimum
from tests.polyhedra.instances import (
    METHODS,
    SEEDS,
    instance,
    on_ring,
    price,
    supermodular,
    unfairness,
    varied_instance,
    vector,
)

ORDERS = [["load", "cost"], ["cost", "load"], ["cost"], ["load"]]
LINE = BasePolyhedron.from_supermodular("ab", lambda chosen: -math.inf if len(chosen) == 1 else 0)


def random_curves(rng, found):
    """Tables that know only the loads of the members. Many have straight pieces, which make ties."""
    curves = {}
    for s, loads in enumerate(zip(*found, strict=True)):
        weight, aim, power = rng.choice([0, 1, 1, Fraction(3, 2)]), rng.choice(loads), rng.choice([1, 1, 2])
        if rng.random() < 0.8:
            curves[s] = {load: weight * abs(load - aim) ** power for load in loads}
    return curves


def random_options(rng, count):
    options = {"objective": rng.choice(["dec-min", "inc-max"])}
    if rng.random() < 0.4:
        options["size"] = rng.choices([1, 2, 3], k=count)
    if rng.random() < 0.4:
        options["on"] = rng.sample(range(count), rng.randint(1, count))
    return options


def judged(point, order, cost, curves, options):
    def joined(table, load):
        return table[math.floor(load)] + (load % 1) * (table[math.ceil(load)] - table[math.floor(load)])

    total = price(point, cost) + sum(joined(table, point[s]) for s, table in curves.items())
    return [total if name == "cost" else unfairness(point, **options) for name in order]


@pytest.mark.parametrize("seed", SEEDS)
def test_against_enumeration(seed):
    rng, polyhedron, found = varied_instance(seed)
    count = len(polyhedron.ground)
    for order in ORDERS:
        curves = random_curves(rng, found) if rng.random() < 0.75 else {}
        cost, options = rng.choices([0, 0, 1], k=count), random_options(rng, count)
        method = "auto" if "size" in options else rng.choice(METHODS if order[0] == "load" else ["groenevelt"])
        functions = {s: table.__getitem__ for s, table in curves.items()}
        answer = solve(polyhedron, cost, method=method, convex_cost=functions, goals=order, **options)
        worths = {x: judged(x, order, cost, curves, options) for x in found}
        best = min(worths.values())
        assert worths[vector(answer.loads)] == best
        assert [answer.cost] == judged(vector(answer.loads), ["cost"], cost, curves, options)
        assert [(goal.name, goal.value) for goal in answer.goals] == [
            (name, answer.cost if name == "cost" else answer.profile) for name in order
        ]
        assert pickle.loads(pickle.dumps(answer)).verify()
        assert json.loads(json.dumps(answer.certificate)) == answer.certificate
        if "load" not in order:
            assert answer.fixed is None
            continue
        before = order.index("load")
        rivals = [x for x in found if worths[x][:before] == best[:before]]
        fairest = [x for x in rivals if worths[x][before] == best[before]]
        size = options.get("size", [1] * count)
        highest = {s: Fraction(max(x[s] for x in fairest), size[s]) for s in options.get("on", range(count))}
        assert {s: level.value for level in answer.levels for s in level.members} == highest
        assert answer.fixed == {s: len({x[s] for x in fairest}) == 1 for s in highest}
        names, bound, total = re.search(r"gives (.*) at (least|most) (-?\d+)", answer.explain()).groups()
        if "outside" not in names:
            totals = [sum(x[int(s)] for s in re.findall(r"\d+", names)) for x in rivals]
            assert int(total) == (min(totals) if bound == "least" else max(totals))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_small_exchange_improves_a_fractional_answer(seed):
    rng, polyhedron, found = instance(seed, most=4)
    count, step = len(polyhedron.ground), Fraction(1, 10**4)
    for order in ORDERS[:3]:
        curves, options = random_curves(rng, found), random_options(rng, count)
        cost, functions = rng.choices([0, 0, 1], k=count), {s: table.__getitem__ for s, table in curves.items()}
        answer = solve(polyhedron, cost, fractional=True, convex_cost=functions, goals=order, **options)
        x = vector(answer.loads)
        assert x in polyhedron
        assert answer.verify()
        assert [answer.cost] == judged(x, ["cost"], cost, curves, options)
        for up, down in permutations(range(count), 2):
            y = [load + step * (s == up) - step * (s == down) for s, load in enumerate(x)]
            if y in polyhedron:
                assert judged(y, order, cost, curves, options) >= judged(x, order, cost, curves, options)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_chain_proves_a_dearer_point(seed):
    rng, polyhedron, found = instance(seed, most=4)
    count, order, curves = len(polyhedron.ground), rng.choice(ORDERS[:3]), random_curves(rng, found)
    right = solve(polyhedron, convex_cost={s: table.__getitem__ for s, table in curves.items()}, goals=order)
    best = judged(vector(right.loads), order, [0] * count, curves, {})
    for x in rng.choices(found, k=15):
        if judged(x, order, [0] * count, curves, {}) == best:
            continue
        lowest = {s for s in range(count) if x[s] == polyhedron.least([s]) or rng.random() < 0.1}
        highest = {s for s in range(count) if x[s] == polyhedron.most([s]) or rng.random() < 0.1}
        elements, cut = rng.sample(range(count), count), rng.randrange(count)
        blocks = [block for block in (elements[:cut], elements[cut:]) if block]
        with pytest.raises(CertificateError):
            PolyhedronResult(polyhedron, Optimum(list(x), blocks, lowest, highest), right._goal).verify()


def test_a_certificate_holds_only_for_its_own_goals_and_costs():
    shares = BasePolyhedron.from_submodular("ab", lambda chosen: 8 if chosen else 0)
    curves = {0: lambda load: (load - 1) ** 2}
    answer = solve(shares, convex_cost={"a": curves[0]}, goals=["cost"])
    right, rules = answer.certificate, shares._oracle.rules()
    assert answer.loads == {"a": 1, "b": 7}
    assert check_solution(right, rules, curves)
    for change in ({"goals": ["load", "cost"]}, {"goals": ["price"]}, {"lowest": [0]}, {"costs": [2, 0]}):
        with pytest.raises(CertificateError):
            check_solution(right | change, rules, curves)
    with pytest.raises(CertificateError):
        check_solution(right, rules, {0: lambda load: (load - 2) ** 2})


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_larger_sets_with_long_numbers_and_infinite_values(seed):
    """Weighted squares have the same minimum as fairness with sizes, over the rationals; that bounds the whole one."""
    rng, count = random.Random(seed), 10 + seed % 5
    small = supermodular(rng, count, terms=25)
    scale = 10**20 if seed % 5 == 0 else 7
    function = on_ring(lambda chosen: scale * small(chosen), [(0, 1), (1, 0), (2, 5)] if seed % 2 else [])
    polyhedron, weights = BasePolyhedron.from_supermodular(range(count), function), rng.choices([1, 2, 3], k=count)
    curves = [lambda load, weight=weight: weight * load * load for weight in weights]
    answer = solve(polyhedron, convex_cost=curves, goals=["cost", "load"])
    exact = solve(polyhedron, size=[Fraction(1, weight) for weight in weights], fractional=True)
    bound = sum(curve(load) for curve, load in zip(curves, exact.loads.values(), strict=True))
    assert bound <= answer.cost <= bound + sum(weights)
    assert answer.verify()


def test_a_graph():
    path = BasePolyhedron.from_graph([("a", "b", 4), ("b", "c", 4)])
    assert solve(path, {"b": 1}, goals=["cost", "load"]).loads == {"a": 4, "b": 0, "c": 4}
    assert solve(path, {"b": 1}, goals=["load"]).levels == [(3, ("a", "b", "c"))]
    answer = solve(path, convex_cost={"b": lambda load: (load - 6) ** 2}, goals=["cost", "load"])
    assert (answer.loads, answer.cost, answer.verify()) == ({"a": 1, "b": 6, "c": 1}, 0, True)
    assert answer.explain().startswith("Every cheapest member of the set gives b at least 6 units.")


def test_sets_without_bounds():
    far = solve(LINE, convex_cost={"a": lambda load: abs(load - 10**15)}, goals=["cost"])
    assert (far.loads, far.verify()) == ({"a": 10**15, "b": -(10**15)}, True)
    flat = solve(LINE, convex_cost={"a": lambda load: max(0, 5 - load)}, goals=["cost"])
    assert (flat.cost, flat.verify()) == (0, True)
    with pytest.raises(UnboundedError, match="without a proof") as caught:
        solve(LINE, convex_cost={"a": lambda load: max(0, load) + load}, goals=["cost"])
    assert caught.value.cycle == [("a", -1), ("b", 1)]
    for options in ({"cost": {"a": 1}, "goals": ["cost", "load"]}, {"on": "a", "convex_cost": abs}):
        with pytest.raises(UnboundedError) as caught:
            solve(LINE, **options)
        assert (caught.value.cycle, caught.value.verify()) == ([("a", -1), ("b", 1)], True)


def test_floats_are_rounded():
    shares = BasePolyhedron.from_submodular("abc", lambda chosen: 60 if chosen else 0).box(lower=1)
    answer = solve(shares, convex_cost=[lambda load, k=k: -k * math.log(load) for k in (1, 2, 3)], goals=["cost"])
    assert (vector(answer.loads), answer.verify()) == ((10, 20, 30), True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"convex_cost": lambda load: -load * load}, "convex_cost of 'a' is not convex: at 1 it lies above"),
        ({"convex_cost": {"b": lambda load: Fraction(load == 7, 10**9)}}, "convex_cost of 'b' is not convex: at 7"),
        ({"convex_cost": lambda load: math.inf}, "is inf at .*; give a finite number"),
        ({"convex_cost": [abs]}, "a list of 2"),
        ({"convex_cost": {"q": abs}}, "convex_cost names 'q'"),
        ({"convex_cost": {"a": 3}}, "convex_cost of 'a' is 3; give a function"),
        ({"goals": ["nights"]}, "a goal is 'nights'"),
        ({"goals": ["cost", "cost"]}, "named twice"),
        ({"goals": ["cost"], "method": "newton"}, "needs 'load' as the first of the goals"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(BasePolyhedron.from_submodular("ab", lambda chosen: 8 if chosen else 0), **options)
