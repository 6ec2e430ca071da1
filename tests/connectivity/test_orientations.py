import itertools
import random
from functools import partial

import pytest

import decmin
from decmin.connectivity import orient_covering, orient_rooted, orient_within
from tests.connectivity import enumeration as en

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def compare(solve, edges, nodes, allowed, proved=en.assert_proved, **options):
    """Returns whether there is an answer."""
    judged = {values: en.judged(edges, nodes, values, **options) for values in en.orientations(edges)}
    feasible = {
        values: (loads, worth)
        for values, (loads, worth) in judged.items()
        if en.within_bounds(nodes, loads) and allowed(en.arcs_of(edges, values))
    }
    if not feasible:
        with pytest.raises(decmin.InfeasibleError) as caught:
            solve(edges, nodes, **options)
        proved(caught.value)
        return False
    result = solve(edges, nodes, **options)
    loads, worth = feasible[tuple(result.values.tolist())]
    assert worth == min(worth for _, worth in feasible.values())
    assert [result.loads[node] for node in nodes["node"]] == loads
    goals = options.get("goals", ("load", "cost"))
    assert "cost" not in goals or (result.cost or 0) == worth[goals.index("cost")]
    proved(result)
    assert result.explain()
    if "load" in goals:
        upto = goals.index("load") + 1
        fairest = {values: loads for values, (loads, other) in feasible.items() if other[:upto] == worth[:upto]}
        en.assert_levels(result, nodes, fairest.values())
        if result.fixed is not None:
            assert result.fixed == {
                v: len(set(seen)) == 1 for v, seen in enumerate(zip(*fairest.values(), strict=True))
            }
        if "mark" not in goals:
            assert all(((result.box.lower <= values) & (values <= result.box.upper)).all() for values in fairest)
    return True


def random_options(rng, edges):
    goals = rng.choice([("load", "cost")] * 5 + [("cost", "load"), ("load",), ("cost",), ("mark", "load")])
    if "mark" in goals:
        edges["mark"] = [rng.random() < 0.5 for _ in edges["u"]]
    fair = rng.choice(["in", "in", "out", "new"])
    return {"goals": goals, "fair": fair, "objective": rng.choice(["dec-min", "inc-max"])}


def test_connectivity(seeds):
    solved = 0
    for seed in seeds[:40]:
        paths = 1 + (seed % 3 == 0)
        rng, edges, nodes = en.random_graph(seed, paths)
        allowed = partial(en.joined, terminals=nodes["node"], outward=paths)
        solved += compare(
            partial(decmin.orient, connectivity=paths), edges, nodes, allowed, **random_options(rng, edges)
        )
    assert 8 < solved < 40


def test_rooted(seeds):
    solved = 0
    for seed in seeds[:25]:
        outward, inward = [(1, 0), (2, 0), (2, 1)][seed % 3]
        rng, edges, nodes = en.random_graph(seed, outward)
        wanted = {"root": rng.choice(nodes["node"]), "outward": outward, "inward": inward}
        allowed = partial(en.joined, terminals=nodes["node"], **wanted)
        solved += compare(partial(orient_rooted, **wanted), edges, nodes, allowed, **random_options(rng, edges))
    assert 3 < solved < 25


def test_within(seeds):
    solved = 0
    for seed in seeds[:25]:
        paths = 1 + (seed % 3 == 0)
        rng, edges, nodes = en.random_graph(seed, paths)
        options, count = random_options(rng, edges), len(nodes["node"])
        terminals = rng.sample(nodes["node"], rng.randint(max(1, count - 2), count))
        loads, _ = en.judged(edges, nodes, rng.choice(list(en.orientations(edges))), **options)
        for name in ("min", "max"):
            nodes[name] = [old if v in terminals else loads[v] for v, old in enumerate(en.column(nodes, name, None))]
        solve = partial(orient_within, terminals=terminals, connectivity=paths)
        solved += compare(solve, edges, nodes, partial(en.joined, terminals=terminals, outward=paths), **options)
    assert 2 < solved < 25


def test_covering(seeds):
    solved = 0
    for seed in seeds[:16]:
        rng, edges, nodes = en.random_graph(seed, 2, plain=True)
        count = len(nodes["node"])
        singles = [rng.choice([0, 0, 0, 1]) for _ in range(count)]
        floor, rooted = rng.randint(0, 1), rng.randint(0, 1)

        def demand(chosen, singles=singles, floor=floor, rooted=rooted):
            return floor + rooted * (0 not in chosen) + (singles[min(chosen)] if len(chosen) == 1 else 0)

        sets = [frozenset(x) for size in range(1, count) for x in itertools.combinations(range(count), size)]

        def allowed(arcs, sets=sets, demand=demand):
            return all(sum(n for u, v, n in arcs if v in x and u not in x) >= demand(x) for x in sets)

        def proved(outcome):
            assert outcome.verify()

        objective = rng.choice(["dec-min", "inc-max"])
        solved += compare(partial(orient_covering, demand=demand), edges, nodes, allowed, proved, objective=objective)
    assert solved > 0


def test_hypergraphs(seeds):
    solved = 0
    for seed in seeds[:32]:
        rng, paths = random.Random(seed), [0, 1, 1, 2][seed % 4]
        count = rng.randint(2, 3 if paths == 2 else 4)
        sizes = [rng.choice([1, 2, 2, 3, 3, 3]) for _ in range(min(7, max(1, paths) * count + rng.randint(0, 1)))]
        edges = [rng.sample(range(count), min(size, count)) for size in sizes]
        pins = {"edge": [e for e, edge in enumerate(edges) for _ in edge], "node": [v for edge in edges for v in edge]}
        prices = {pin: rng.randint(0, 3) * (seed % 3 == 0) for pin in zip(pins["edge"], pins["node"], strict=True)}
        pins |= {"cost": list(prices.values())} if seed % 3 == 0 else {}
        nodes, objective, worths = en.random_nodes(rng, count, 3), rng.choice(["dec-min", "inc-max"]), {}
        for heads in itertools.product(*edges):
            loads = [base + heads.count(v) for v, base in enumerate(en.column(nodes, "base", 0))]
            arcs = [
                (*((f"e{e}", v) if v == head else (v, f"e{e}")), 1) for e, head in enumerate(heads) for v in edges[e]
            ]
            if en.within_bounds(nodes, loads) and (not paths or en.joined(arcs, nodes["node"], paths)):
                cost = sum(prices[e, head] + en.column(nodes, "cost", 0)[head] for e, head in enumerate(heads))
                worths[heads] = en.unevenness(nodes, loads, objective), cost, loads
        try:
            result = decmin.orient(pins, nodes, connectivity=paths, objective=objective)
        except decmin.InfeasibleError as error:
            assert not worths
            en.assert_proved(error)
            continue
        worth = worths[tuple(row["head"] for row in result.table)]
        assert worth[:2] == min(worths.values())[:2] and worth[1] == (result.cost or 0)
        en.assert_proved(result)
        en.assert_levels(result, nodes, [loads for fair, _, loads in worths.values() if fair == worth[0]])
        assert result.explain()
        solved += 1
    assert 5 < solved < 32
