"""`flow` with a boundary, against enumeration, ordinary flows and linear programs."""

import math
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from decmin import (
    BasePolyhedron,
    InfeasibleError,
    InputWarning,
    MConvexFunction,
    UnboundedError,
    audit_cost,
    fewest_saturated,
    flow,
)
from tests.baseflows import instances as make
from tests.baseflows.instances import SEEDS, best, fairness, flows, instance, nodes, price, proved, supplies
from tests.polyhedra.instances import Table, on_ring, random_pairs, subsets

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")

ORDERS = [
    ["load", "cost"],
    ["load", "cost"],
    ["cost", "load"],
    ["cost"],
    ["late", "load", "cost"],
    ["load", "cost", "late"],
]


def agrees(rng, count, arcs, boundary, values, curves=None):
    """For random goals, the flow is one of the optima, which the box and the face describe."""
    goals, objective = rng.choice(ORDERS), rng.choice(["dec-min", "inc-max"])
    options = {"goals": goals, "objective": objective, "method": rng.choice(["auto", "auto", "cycles"])}
    everything = found = flows(arcs, count, values)
    if not found:
        with pytest.raises(InfeasibleError) as caught:
            flow(arcs, nodes(count), boundary=boundary, convex_cost=curves, **options)
        assert proved(caught.value) and caught.value.witness.missing > 0
        return
    answer = flow(arcs, nodes(count), boundary=boundary, convex_cost=curves, **options)

    def cost(x):
        curved = sum(curve(value) for curve, value in zip(curves or (), x, strict=False) if curve)
        return price(x, arcs["cost"]) + values[supplies(arcs, x, count)] + curved

    optima = {}
    for goal in goals:
        key = cost if goal == "cost" else fairness(arcs, "fair" if goal == "load" else goal, objective)
        optima[goal] = found = best(found, key)
    got = tuple(answer.values.tolist())
    assert got in found and answer.cost == cost(got)
    assert tuple(answer.supplies.values()) == supplies(arcs, got, count)
    assert proved(answer) and answer.explain()
    if "load" in goals:
        size = arcs.get("size", [1] * len(got))
        highest = {row: max(x[row] for x in optima["load"]) / Fraction(size[row]) for row in answer.loads}
        assert {row: level.value for level in answer.levels for row in level.members} == highest
    if answer.face is not None:
        lower, upper = answer.box
        inside = [x for x in everything if (lower <= x).all() and (x <= upper).all()]
        members = {y for y in {supplies(arcs, x, count) for x in inside} if y in answer.face}
        last = [goal for goal in goals if goal != "cost"] or goals
        assert [x for x in inside if supplies(arcs, x, count) in members] == optima[last[-1]]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_polyhedron_agrees_with_enumeration(seed):
    rng, count, arcs, point = instance(seed)
    boundary, found = make.polyhedron(rng, point)
    agrees(rng, count, arcs, boundary, dict.fromkeys(found, 0))


@pytest.mark.parametrize("seed", SEEDS)
def test_convex_costs_agree_with_enumeration(seed):
    rng, count, arcs, point = instance(seed)
    boundary, values = make.m_convex(rng, point)
    if seed % 4 == 0:
        boundary, found = make.polyhedron(rng, point)
        values = dict.fromkeys(found, 0)
    curves = None if seed % 2 else [rng.choice([None, make.Parabola(rng)]) for _ in arcs["tail"]]
    agrees(rng, count, arcs, boundary, values, curves)


def larger(rng, count, rows, scale):
    """A network with some absent bounds."""
    arcs = {name: [rng.randrange(count) for _ in range(rows)] for name in ("tail", "head")}
    arcs["min"] = [rng.choice([0, 0, 0, 0, -rng.randint(0, scale), -math.inf]) for _ in range(rows)]
    arcs["max"] = [rng.choice([None, *(rng.randint(0, 3 * scale) for _ in range(4))]) for _ in range(rows)]
    arcs["cost"] = [rng.randint(-2, 9) for _ in range(rows)]
    arcs["fair"] = [rng.random() < 0.7 for _ in range(rows)]
    return arcs | ({"size": [rng.randint(1, 4) for _ in range(rows)]} if rng.random() < 0.5 else {})


def outcome(*tables, **options):
    try:
        answer = flow(*tables, **options)
    except (InfeasibleError, UnboundedError) as error:
        assert error.verify()
        return type(error)
    assert answer.verify() and answer.explain()
    return answer.profile, answer.cost, answer.amount, answer.levels


@pytest.mark.parametrize("seed", SEEDS)
def test_one_point_is_an_ordinary_flow(seed):
    rng = random.Random(seed)
    count, scale = rng.randint(3, 9), rng.choice([2, 10, 10**6, 10**30])
    arcs = larger(rng, count, rng.randint(2, 4) * count, scale)
    point = [rng.randint(-scale, scale) // 2 for _ in range(count - 1)]
    point.append(-sum(point))
    options = {"objective": rng.choice(["dec-min", "inc-max"]), "fractional": seed % 3 == 0}
    options["goals"] = rng.choice([["load", "cost"], ["cost", "load"]])
    if seed % 4 == 0:
        options |= {"source": [0, 1], "sink": 2, "fair": rng.choice(["arcs", "sources"])}
    boundary = BasePolyhedron.from_points(range(count), [point])
    expected = outcome(arcs, nodes(count) | {"supply": point}, **options)
    assert outcome(arcs, nodes(count), boundary=boundary, **options) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_the_polyhedron_of_a_network_is_more_arcs(seed):
    """That gives an ordinary flow to compare with, for unbounded polyhedra and fractional answers too."""
    rng = random.Random(seed)
    count, scale = rng.randint(3, 9), rng.choice([2, 10, 10**6])
    arcs, hidden = larger(rng, count, 2 * count, scale), larger(rng, count, count, scale)
    hidden |= {"fair": [False] * count, "cost": [0] * count, "size": [1] * count}
    point = [rng.randint(-scale, scale) // 2 for _ in range(count - 1)]
    table = nodes(count) | {"supply": [*point, -sum(point)]}
    boundary = BasePolyhedron.from_network(hidden, range(count))
    if seed % 2:
        boundary = BasePolyhedron.from_supermodular(range(count), boundary.least)
    options = {"objective": rng.choice(["dec-min", "inc-max"]), "fractional": seed % 3 == 0}
    expected = outcome({name: arcs[name] + hidden[name] for name in arcs}, table, **options)
    assert outcome(arcs, table, boundary=boundary, **options) == expected


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_fractional_flows_agree_with_linear_programs(seed):
    """A vector is dec-min when the sums of its k largest entries are least, one k after another."""
    rng, count, arcs, point = instance(seed)
    function, rows = make.bounds_around(rng, point), len(arcs["tail"])
    arcs = {name: column for name, column in arcs.items() if name != "fair"}
    boundary = BasePolyhedron.from_supermodular(range(count), function)
    try:
        answer = flow(arcs, nodes(count), boundary=boundary, fractional=True)
    except InfeasibleError as error:
        assert proved(error)
        return
    assert proved(answer)
    size = np.array(arcs.get("size", [1] * rows), float)
    out = np.array(
        [[(u in one) - (v in one) for u, v in zip(arcs["tail"], arcs["head"], strict=True)] for one in function.values]
    )
    matrix, limits = [[*-row, 0] for row in out], [-value for value in function.values.values()]
    for k, total in enumerate(np.cumsum(sorted(answer.values / size, reverse=True)), 1):
        tops = [np.isin(range(rows), list(one)) / size for one in subsets(range(rows)) if len(one) == k]
        bounds = [*zip(arcs["min"], arcs["max"], strict=True), (None, None)]
        found = linprog(
            [0] * rows + [1], matrix + [[*top, -1] for top in tops], limits + [0] * len(tops), bounds=bounds
        )
        assert found.fun == pytest.approx(total, abs=1e-5)
        matrix, limits = matrix + [[*top, 0] for top in tops], limits + [total + 1e-8] * len(tops)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fairest_flow_exists_unless_wider_bounds_keep_helping(seed):
    rng, count, arcs, point = instance(seed, 4)
    function = Table(range(count), on_ring(make.bounds_around(rng, point), random_pairs(rng, count)))
    boundary = BasePolyhedron.from_supermodular(range(count), function)
    absent = {side: [rng.random() < 0.4 for _ in arcs["tail"]] for side in ("min", "max")}

    def within(reach):
        ends = {
            side: [sign * reach if gone else x for x, gone in zip(arcs[side], absent[side], strict=True)]
            for side, sign in (("min", -1), ("max", 1))
        }
        found = outcome(arcs | ends, nodes(count), boundary=boundary)
        return found if isinstance(found, type) else found[:2]

    near, far = within(1000), within(2000)
    assert within(math.inf) == (near if near == far else UnboundedError)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_fewest_saturated_and_its_chain(seed):
    rng, count, arcs, point = instance(seed)
    arcs["fair"] = [fair and low < high for fair, low, high in zip(arcs["fair"], arcs["min"], arcs["max"], strict=True)]
    boundary, allowed = make.polyhedron(rng, point)
    if not (found := flows(arcs, count, allowed)):
        return
    answer = fewest_saturated(arcs, nodes(count), boundary=boundary)
    marked = [row for row, fair in enumerate(arcs["fair"]) if fair]
    assert len(answer.saturated) == min(sum(x[row] == arcs["max"][row] for row in marked) for x in found)
    assert proved(answer) and all(inner < outer for outer, inner in pairwise(answer.chain))
    entered, spare = set(), 0
    for subset in answer.chain:
        spare += boundary.most(subset)
        for row, (tail, head) in enumerate(zip(arcs["tail"], arcs["head"], strict=True)):
            if (tail in subset) != (head in subset):
                spare += arcs["max"][row] if head in subset else -arcs["min"][row]
                entered |= {row} if head in subset else set()
    assert len(entered.intersection(marked)) - spare == len(answer.saturated)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_negative_cycles_lead_to_potentials(seed):
    rng, count, arcs, point = instance(seed)
    boundary, values = make.m_convex(rng, point)
    if not (found := flows(arcs, count, values)):
        return

    def cost(x):
        return price(x, arcs["cost"]) + values[supplies(arcs, x, count)]

    given = list(rng.choice(found))
    while not (audit := audit_cost(arcs, given, nodes(count), boundary=boundary)).cheapest:
        before = cost(given)
        for row, sign in audit.cycle:
            given[row] += sign
        assert audit.potentials is None
        assert tuple(given) in found and before - cost(given) == audit.saving > 0 and proved(audit)
    assert cost(given) == min(map(cost, found)) and proved(audit)

    answer = flow(arcs, nodes(count), boundary=boundary, goals=["cost"])
    for optimum, potentials in ((answer.values.tolist(), answer.potentials), (given, audit.potentials)):
        prices = [potentials[node] for node in range(count)]
        assert supplies(arcs, optimum, count) in best(list(values), lambda y: values[y] - price(y, prices))
        for row, value in enumerate(optimum):
            reduced = arcs["cost"][row] + prices[arcs["tail"][row]] - prices[arcs["head"][row]]
            assert reduced == 0 or value == arcs["min" if reduced > 0 else "max"][row]


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_large_convex_costs_agree_with_the_same_on_arcs(seed):
    """A separable cost of the supplies is a cost on arcs from one more node. Whole data give whole potentials."""
    rng = random.Random(seed)
    count, scale = rng.randint(3, 8), rng.choice([10, 10**4, 10**12])
    arcs = larger(rng, count, 3 * count, scale)
    arcs["min"], arcs["cost"] = [0] * 3 * count, [rng.randint(0, scale) for _ in range(3 * count)]
    shapes = [(rng.randint(-scale, scale), rng.randint(1, 2)) for _ in range(count)]
    curves = [lambda x, at=at, power=power: abs(x - at) ** power for at, power in shapes]
    function = MConvexFunction(range(count), lambda y: sum(c(x) for c, x in zip(curves, y, strict=True)), [0] * count)
    answer = flow(arcs, nodes(count), boundary=function, goals=["cost"])
    more = {
        "tail": [-1] * count,
        "head": list(range(count)),
        "min": [-math.inf] * count,
        "max": [None] * count,
        "cost": [0] * count,
    }
    same = flow({name: more[name] + arcs[name] for name in more}, convex_cost=dict(enumerate(curves)), goals=["cost"])
    assert answer.cost == same.cost and answer.verify() and same.verify()
    assert all(type(value) is int for value in answer.potentials.values())


@pytest.mark.parametrize("scale", [1, 10**6])
@pytest.mark.parametrize("fractional", [False, True])
def test_a_larger_function_agrees_with_its_network(scale, fractional):
    """Here routing on trust fails often, and the walls overflow. Each budget is a node that feeds its group."""
    rng, count = random.Random(scale), 16
    arcs = {"tail": [s % count for s in range(3 * count)], "head": [rng.randrange(count) for _ in range(3 * count)]}
    arcs["head"][:count] = [*range(1, count), 0]
    terms = [(rng.sample(range(count), 4), rng.randint(scale, 6 * scale), rng.randint(1, 3)) for _ in range(count)]
    demand = [rate * cap for _, rate, cap in terms]
    boundary = BasePolyhedron.from_submodular(
        range(count),
        lambda chosen: (
            sum(rate * min(len(chosen.intersection(group)), cap) for group, rate, cap in terms)
            - sum(demand[s] for s in chosen)
        ),
    )
    feeds = [(count + k, s, rate) for k, (group, rate, _) in enumerate(terms) for s in group]
    plain = {name: arcs[name] + [feed[side] for feed in feeds] for side, name in enumerate(("tail", "head"))}
    plain["max"] = [None] * 3 * count + [rate for *_, rate in feeds]
    plain["fair"] = [True] * 3 * count + [False] * len(feeds)
    expected = outcome(plain, nodes(2 * count) | {"supply": [-x for x in demand] + demand}, fractional=fractional)
    assert outcome(arcs, boundary=boundary, fractional=fractional) == expected != InfeasibleError


def test_nodes_that_only_the_boundary_names_supply_nothing():
    shares = BasePolyhedron.from_points(["a", "b", "idle"], [(1, -1, 0), (0, -1, 1)])
    with pytest.warns(InputWarning, match="idle"):
        answer = flow([("a", "b")], boundary=shares)
    assert answer.supplies == {"a": 1, "b": -1, "idle": 0}
