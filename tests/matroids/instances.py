"""Small random matroids, each with a list of its independent sets that is made without the package."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

from decmin.matroids import (
    GraphicMatroid,
    LinearMatroid,
    Matroid,
    PartitionMatroid,
    TransversalMatroid,
    UniformMatroid,
    UnionMatroid,
)
from tests.conftest import BATCHES

# Frank and Murota, Part I, Section 3.4.
FIRST = PartitionMatroid({1: "a", 4: "a", 2: "b", 3: "b"})
SECOND = PartitionMatroid({1: "a", 3: "a", 2: "b", 4: "b"})


class Known(NamedTuple):
    matroid: Matroid
    independent: set[frozenset]

    def rank(self, subset):
        return max(len(members) for members in self.independent if members <= set(subset))

    @property
    def bases(self):
        rank = max(map(len, self.independent))
        return [members for members in self.independent if len(members) == rank]


def subsets(ground):
    return [frozenset(chosen) for size in range(len(ground) + 1) for chosen in combinations(ground, size)]


def known(matroid, test):
    return Known(matroid, set(filter(test, subsets(matroid.ground))))


def is_forest(edges):
    trees = nx.utils.UnionFind()
    for u, v in edges:
        if trees[u] == trees[v]:
            return False
        trees.union(u, v)
    return True


def uniform(rng, n):
    rank = rng.randint(0, n)
    return known(UniformMatroid(range(n), rank), lambda s: len(s) <= rank)


def partition(rng, n):
    group, most = {e: rng.randrange(3) for e in range(n)}, [rng.randint(0, 2) for _ in range(3)]
    matroid = PartitionMatroid(group, {g: most[g] for g in group.values()})
    return known(matroid, lambda s: all(count <= most[g] for g, count in Counter(map(group.get, s)).items()))


def graphic(rng, n):
    nodes = rng.randint(2, 6)
    edges = [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(n)]
    return known(GraphicMatroid(edges), lambda s: is_forest(edges[e] for e in s))


def linear(rng, n):
    rows, modulus = rng.randint(1, 4), rng.choice([None, None, 2, 3])
    matrix = np.array([[rng.choice([0, 0, 1, -1, 2, 3]) for _ in range(n)] for _ in range(rows)], int)

    def test(s):
        minors = (round(np.linalg.det(matrix[np.ix_(top, list(s))])) for top in combinations(range(rows), len(s)))
        return not s or any(minor % modulus if modulus else minor for minor in minors)

    return known(LinearMatroid(matrix, modulus=modulus), test)


def transversal(rng, n):
    sets = [[e for e in range(n) if rng.random() < 0.4] for _ in range(3)]
    sets[0] += [e for e in range(n) if not any(e in members for members in sets)]
    return known(
        TransversalMatroid(sets),
        lambda s: any(all(map(list.__contains__, order, s)) for order in permutations(sets, len(s))),
    )


def union(rng, n):
    one, other = graphic(rng, n), rng.choice([linear, partition, transversal, by_rank])(rng, n)
    independent = {a | b for a in one.independent for b in other.independent}
    return Known(UnionMatroid([one.matroid, other.matroid]), independent)


def by_rank(rng, n):
    inner = linear(rng, n)
    return inner._replace(matroid=Matroid.from_rank(range(n), inner.rank))


def by_independence(rng, n):
    inner = graphic(rng, n)
    return inner._replace(matroid=Matroid.from_independence(range(n), inner.independent.__contains__))


def dual(rng, n):
    inner = graphic(rng, n)
    return known(inner.matroid.dual(), lambda s, bases=inner.bases: any(not s & basis for basis in bases))


FAMILIES = [uniform, partition, graphic, linear, transversal, union, by_rank, by_independence, dual]


def any_matroid(rng, n):
    return rng.choice([*FAMILIES, graphic, graphic, linear])(rng, n)


def random_options(rng, labels):
    """Bounds, bases and sizes, each present in some cases."""
    options = {}
    if rng.random() < 0.3:
        options["lower"] = {g: rng.randint(-1, 1) for g in labels if rng.random() < 0.5}
    if rng.random() < 0.4:
        options["upper"] = {g: rng.randint(1, 3) for g in labels if rng.random() < 0.6}
    if rng.random() < 0.4:
        options["base"] = {g: rng.randint(-2, 2) for g in labels}
    if rng.random() < 0.5:
        options["size"] = {g: rng.choice([1, 2, 3, 5, Fraction(1, 2)]) for g in labels}
    return options


def feasible(families, group, labels, disjoint, options):
    """Every allowed choice of one basis from each family, with the loads."""
    for bases in product(*families):
        used = [element for basis in bases for element in basis]
        counts = Counter(group[element] for element in used)
        loads = {g: counts[g] + options.get("base", {}).get(g, 0) for g in labels}
        if (
            not (disjoint and len(set(used)) < len(used))
            and all(loads[g] >= least for g, least in options.get("lower", {}).items())
            and all(loads[g] <= most for g, most in options.get("upper", {}).items())
        ):
            yield bases, loads


def seeds(count):
    """Runs a test for each seed. DECMIN_TEST_BATCHES multiplies their number."""
    return pytest.mark.parametrize("seed", range(count * BATCHES))


def random_bases(rng):
    """Some matroids, their groups or None, whether the bases are to be disjoint, and their costs or None."""
    count = rng.randint(1, 3)
    n = rng.randint(1, (8, 6, 5)[count - 1])
    matroids = [any_matroid(rng, n if i == 0 or rng.random() < 0.7 else rng.randint(0, n)) for i in range(count)]
    groups = {e: f"g{rng.randrange(4)}" for e in range(n)} if rng.random() < 0.6 else None
    costs = [{e: Fraction(rng.randint(-4, 4), rng.choice([1, 1, 3])) for e in range(n)} for _ in matroids]
    return matroids, groups, rng.random() < 0.3, rng.choice([None, costs, costs[:1] * count])


def total_cost(costs, bases):
    return costs and sum(cost[e] for cost, basis in zip(costs, bases, strict=True) for e in basis)


def random_mid_sized(rng, n):
    """A matroid that is too large to list."""
    kind = rng.randrange(5)
    if kind == 0:
        return LinearMatroid([rng.choices([0, 0, 0, 1, 2], k=n) for _ in range(n // 6)], modulus=rng.choice([None, 3]))
    if kind == 1:
        return PartitionMatroid({e: rng.randrange(n // 5) for e in range(n)}, 2)
    if kind == 2:
        return TransversalMatroid([range(n), *(rng.sample(range(n), 4) for _ in range(n // 5))])
    return GraphicMatroid([rng.sample(range(n // 3), 2) for _ in range(n)])


def random_sparse(rng, nodes, *, near=False):
    """Rows of `(u, v, cost)` that hold three disjoint trees. `near` edges make small dense clusters."""
    ends = [(u, rng.randrange(max(0, u - 4) if near else 0, u)) for _ in range(3) for u in range(1, nodes)]
    for u in rng.choices(range(nodes), k=2 * nodes):
        ends.append((u, (u + rng.randint(0, 3)) % nodes if near else int(nodes * rng.random() ** 2)))
    dearest = rng.choice([2, 30, 10**20])
    return [(*rng.sample(pair, 2), rng.randint(-1, dearest)) for pair in ends]
