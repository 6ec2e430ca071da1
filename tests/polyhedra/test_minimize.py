"""Submodular minimization by each algorithm, against enumeration and against minimum cuts."""

import math
import pickle
import random

import networkx as nx
import pytest

from decmin import InputError, TimeLimitError, minimize_submodular
from decmin.polyhedra.oracles import oracle
from tests.polyhedra.instances import SEEDS, Table, on_ring, random_pairs, supermodular


@pytest.fixture(params=["wolfe", "schrijver"])
def algorithm(request, monkeypatch):
    """Switch off the other algorithm, so that neither can hide a fault of the one under test."""
    monkeypatch.setattr(oracle, "schrijver" if request.param == "wolfe" else "wolfe", lambda *arguments: None)


@pytest.mark.usefixtures("algorithm")
@pytest.mark.parametrize("seed", SEEDS)
def test_extreme_minimizers(seed):
    rng = random.Random(seed)
    count, scale = rng.randint(1, 9), rng.choice([0, 0, 10**18, 10**30])
    small, large = supermodular(rng, count, terms=2 * count, shift=0), supermodular(rng, count, shift=0)
    ones, many = [rng.randint(0, 3) for _ in range(count)], [rng.randint(0, 1) for _ in range(count)]
    held, missed = ({rng.randrange(count)} if rng.random() < 0.2 else set() for _ in range(2))

    def function(chosen):
        if not held <= chosen or missed & chosen:
            return math.inf
        return 10**18 + sum(ones[s] + scale * many[s] for s in chosen) - small(chosen) - scale * large(chosen)

    table = Table(range(count), on_ring(function, random_pairs(rng, count) if seed % 2 else [], math.inf))
    value = min(table.values.values())
    if value == math.inf:
        with pytest.raises(InputError, match="infinite on every set"):
            minimize_submodular(range(count), table)
        return
    best = pickle.loads(pickle.dumps(minimize_submodular(range(count), table)))
    minimizers = [subset for subset, own in table.values.items() if own == value]
    assert (best.value, best.smallest, best.largest) == (value, minimizers[0], minimizers[-1])
    assert best.verify()


def agrees_with_a_minimum_cut(count, scale):
    rng = random.Random(count)
    arcs = {tuple(rng.sample(range(count), 2)): scale * rng.randint(0, 2) + rng.randint(0, 1) for _ in range(4 * count)}
    for s in range(count):
        arcs[("source", s) if s % 2 else (s, "sink")] = scale * rng.randint(0, 3) + rng.randint(0, 1)
    graph = nx.DiGraph([(u, v, {"capacity": capacity}) for (u, v), capacity in arcs.items()])

    def cut(chosen):
        return sum(capacity for (u, v), capacity in arcs.items() if (u in chosen or u == "source") and v not in chosen)

    best = minimize_submodular(range(count), cut)
    value, (side, _) = nx.minimum_cut(graph, "source", "sink")
    assert (best.value, best.largest) == (value, side - {"source"})
    assert best.verify()


@pytest.mark.usefixtures("algorithm")
@pytest.mark.parametrize("scale", [1, 10**18])
def test_small_cuts(scale):
    agrees_with_a_minimum_cut(10, scale)


@pytest.mark.parametrize("scale", [1, 10**18])
def test_large_cuts(scale):
    agrees_with_a_minimum_cut(40, scale)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_algorithm_ends_on_any_function(seed, monkeypatch):
    monkeypatch.setattr(oracle, "wolfe", lambda *arguments: None)
    rng = random.Random(seed)
    with pytest.raises(InputError, match=r"not submodular|breaks its inequality"):
        minimize_submodular(range(9), Table(range(9), lambda chosen: rng.randint(-50, 50)), time_limit=20)


def test_an_empty_ground_set_and_a_time_limit():
    assert minimize_submodular([], lambda chosen: 4).value == 4
    with pytest.raises(TimeLimitError):
        minimize_submodular(range(9), len, time_limit=0)
