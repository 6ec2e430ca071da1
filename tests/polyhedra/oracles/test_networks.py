"""Sets from graphs and networks: the kernel against enumeration, and against the general algorithms."""

import math
import pickle
import random
from itertools import product

import networkx as nx
import pytest

import decmin
from decmin import BasePolyhedron, CertificateError, InputError, solve
from decmin.certify.polyhedra.claims import check_solution
from tests.polyhedra.instances import METHODS, SEEDS, agrees

EDGE = ("u", "v", "count", "directed")


def loads(count, rows, choices):
    """What each way to pick a pair of loads for the two ends of every row leaves at the nodes."""
    found = set()
    for amounts in product(*choices):
        point = [0] * count
        for (u, v, *_), (at_u, at_v) in zip(rows, amounts, strict=True):
            point[u] += at_u
            point[v] += at_v
        found.add(tuple(point))
    return sorted(found)


@pytest.mark.parametrize("seed", SEEDS)
def test_against_enumeration(seed):
    rng = random.Random(seed)
    count = rng.randint(1, 6)
    ends = [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(0, 6))]
    if seed % 2:
        rows = [(u, v, rng.randint(0, 3), rng.random() < 0.2) for u, v in ends]
        polyhedron = BasePolyhedron.from_graph([dict(zip(EDGE, row, strict=True)) for row in rows], range(count))
        choices = [[(n - k, k) for k in range(n if directed else 0, n + 1)] for _, _, n, directed in rows]
    else:
        rows = [(u, v, low := rng.randint(-2, 2), low + rng.randint(0, 3)) for u, v in ends]
        polyhedron = BasePolyhedron.from_network(rows, range(count))
        choices = [[(-k, k) for k in range(low, high + 1)] for _, _, low, high in rows]
    found = loads(count, rows, choices)
    agrees(polyhedron, found, rng, [*METHODS, "auto", "auto"])
    moved = (-polyhedron.box(upper={0: found[0][0] + 1})).translate(2).box(lower=-1)
    found = [tuple(2 - load for load in x) for x in found if x[0] <= found[0][0] + 1 and max(x) <= 3]
    agrees(moved, found, rng, ["auto", "auto", "newton"])


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 10])
def test_every_method_agrees_with_the_kernel_on_a_graph(seed):
    graph = nx.powerlaw_cluster_graph(20, 3, 0.8, seed=seed)
    graph.add_edges_from((0, s) for s in range(20, 26))
    graph.add_node("alone")
    expected = solve(BasePolyhedron.from_graph(graph))
    assert decmin.verify(expected.certificate)
    assert pickle.loads(pickle.dumps(expected)).verify()
    for method in METHODS:
        plain = BasePolyhedron.from_supermodular(graph, lambda chosen: sum({u, v} <= chosen for u, v in graph.edges))
        answer = solve(plain, method=method)
        assert (answer.profile, answer.levels) == (expected.profile, expected.levels)
    assert answer.explain() == expected.explain()
    exact = solve(BasePolyhedron.from_graph(graph), fractional=True)
    assert (exact.loads, exact.levels) == ((answer := solve(plain, fractional=True)).loads, answer.levels)


@pytest.mark.parametrize("seed", SEEDS)
def test_arcs_without_bounds(seed):
    rng, scale = random.Random(seed), 10**20 if seed % 2 else 1
    lower, upper = [-math.inf, 0, 0, scale, 3 * scale], [math.inf, 3 * scale, 3 * scale, 4 * scale + 1]
    rows = [(*rng.sample(range(6), 2), rng.choice(lower), rng.choice(upper)) for _ in range(6)]

    def least(chosen):
        entering = sum(low for u, v, low, _ in rows if v in chosen and u not in chosen)
        return entering - sum(high for u, v, _, high in rows if u in chosen and v not in chosen)

    network, plain = BasePolyhedron.from_network(rows, range(6)), BasePolyhedron.from_supermodular(range(6), least)
    assert network._oracle.closures() == plain._oracle.closures()
    for method in ("auto", "fujishige"):
        answer = solve(network, method=method)
        assert (answer.profile, answer.levels) == (solve(plain).profile, solve(plain).levels)
        assert answer.verify()


def test_a_wrong_flow_is_refused():
    path = BasePolyhedron.from_graph([("a", "b", 3), ("b", "c", 1)])
    right, rules = solve(path, method="newton").certificate, path._oracle.rules()
    assert check_solution(right, rules)
    lopsided = {"loads": [3, 1, 0], "blocks": [[0], [1], [2]], "evidence": {"flow": [0, 0]}}
    for change in ({"evidence": {"flow": [0, 0]}}, {"evidence": {"flow": [4, 2]}}, lopsided):
        with pytest.raises(CertificateError):
            check_solution(right | change, rules)


def test_bad_tables():
    with pytest.raises(InputError, match="min 2 is above max 1"):
        BasePolyhedron.from_network([("a", "b", 2, 1)])
    with pytest.raises(InputError, match="below 0"):
        BasePolyhedron.from_graph([("a", "b", -1)])
