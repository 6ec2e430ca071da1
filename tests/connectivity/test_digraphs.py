import itertools
import random
from collections import Counter

import networkx as nx
import pytest

import decmin
from decmin.connectivity import arborescences, augment
from tests.connectivity import enumeration as en

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def random_arcs(rng, count, rows):
    return [(rng.randrange(count), rng.randrange(count)) for _ in range(rows)]


def worth(nodes, shares, objective, extra=None):
    """None if the loads break a bound."""
    base = en.column(nodes, "base", 0)
    loads = [base[v] + shares[v] + (extra[v] if extra else 0) for v in nodes["node"]]
    cost = sum(price * shares[v] for v, price in enumerate(en.column(nodes, "cost", 0)))
    return (en.unevenness(nodes, loads, objective), cost, loads) if en.within_bounds(nodes, loads) else None


def is_arborescence(arcs, count):
    graph = nx.MultiDiGraph(arcs)
    graph.add_nodes_from(range(count))
    return nx.is_arborescence(graph)


def test_arborescences(seeds):
    solved = 0
    for seed in seeds[:40]:
        rng = random.Random(seed)
        count, trees = rng.randint(1, 4), rng.randint(1, 3)
        arcs = random_arcs(rng, count, min(11, trees * count + rng.randint(0, 4)))
        nodes, objective = en.random_nodes(rng, count, 2), rng.choice(["dec-min", "inc-max"])
        single = {}
        for root in range(count):
            entering = (
                [row for row, (u, v) in enumerate(arcs) if v == node != u] for node in range(count) if node != root
            )
            for rows in itertools.product(*entering):
                if is_arborescence([arcs[row] for row in rows], count):
                    single[root, frozenset(rows)] = root
        packings = {((), frozenset())}
        for _ in range(trees):
            packings = {
                (tuple(sorted((*roots, root))), used | rows)
                for roots, used in packings
                for root, rows in single
                if not used & rows
            }
        options = [
            found for roots in {roots for roots, _ in packings} if (found := worth(nodes, Counter(roots), objective))
        ]
        if not options:
            with pytest.raises(decmin.InfeasibleError) as caught:
                arborescences(arcs, nodes, trees=trees, objective=objective)
            en.assert_proved(caught.value)
            continue
        result = arborescences(arcs, nodes, trees=trees, objective=objective)
        for tree, root in enumerate(result.roots):
            assert (root, frozenset(row["row"] for row in result.table if row["tree"] == tree)) in single
        assert len(result.roots) == trees and result.values.max(initial=0) <= 1
        found = worth(nodes, Counter(result.roots), objective)
        assert found[:2] == min(options)[:2] and found[1] == (result.cost or 0)
        en.assert_proved(result)
        en.assert_levels(result, nodes, [loads for fair, _, loads in options if fair == found[0]])
        assert result.explain()
        solved += 1
    assert 8 < solved < 40


@pytest.mark.parametrize("disjoint", ["arcs", "nodes"])
def test_augmentation(seeds, disjoint):
    solved = 0
    for seed in seeds[:12]:
        rng = random.Random(seed)
        count, paths = rng.randint(3, 4), rng.randint(1, 2)
        pairs = list(itertools.permutations(range(count), 2))
        arcs = [(*pair, 1) for pair in rng.sample(pairs, min(6, paths * count) - rng.randint(0, 2))]
        arcs += [(*pair, 1) for pair in random_arcs(rng, count, paths)]
        nodes, fair = en.random_nodes(rng, count, 3), rng.choice(["new", "in"])
        objective, extra = rng.choice(["dec-min", "inc-max"]), Counter(v for _, v, _ in arcs if fair == "in")

        def enough(new, arcs=arcs, count=count, paths=paths):
            both = arcs + [(*pair, 1) for pair in new]
            return en.joined(both, range(count), paths) if disjoint == "arcs" else en.node_connected(both, count, paths)

        fewest = next(n for n in range(9) if any(map(enough, itertools.combinations_with_replacement(pairs, n))))
        amount = rng.choice([None, None, max(0, fewest - 1), min(3, fewest + 1)])
        candidates = itertools.combinations_with_replacement(pairs, fewest if amount is None else amount)
        heads = {tuple(sorted(v for _, v in new)) for new in candidates if enough(new)}
        options = [found for one in heads if (found := worth(nodes, Counter(one), objective, extra))]
        wanted = {"connectivity": paths, "disjoint": disjoint, "amount": amount, "fair": fair, "objective": objective}
        try:
            result = augment(arcs, nodes, **wanted)
        except decmin.InfeasibleError as error:
            assert not options
            en.assert_proved(error)
            continue
        new = [(row["tail"], row["head"]) for row in result.table for _ in range(row["count"])]
        assert enough(new) and len(new) == result.amount == (fewest if amount is None else amount)
        found = worth(nodes, Counter(v for _, v in new), objective, extra)
        assert found[:2] == min(options)[:2] and found[2] == [result.loads[v] for v in range(count)]
        assert (result.certificate["fewer"] is not None) == (amount is None and fewest > 0)
        en.assert_proved(result)
        en.assert_levels(result, nodes, [loads for evenness, _, loads in options if evenness == found[0]])
        assert result.explain()
        solved += 1
    assert solved > 1
