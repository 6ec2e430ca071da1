"""The kernel's routines for costs and fractions, on arrays, beside OR-Tools and beside their own proofs."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

import decmin
from benchmarks import baselines, instances
from benchmarks.instances import Network
from decmin.core.exact import product
from decmin.network import kernel


def random_network(seed):
    """Loops and parallel arcs, costs of either sign, and a flow from which to start."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 12))
    arcs = int(rng.integers(1, 25 * nodes))
    tail, head = rng.integers(0, nodes, (2, arcs), np.int32)
    up, down = rng.integers(0, 4, (2, arcs))
    cost = np.where(rng.random(arcs) < seed % 3 / 2.2, 5, rng.integers(-5, 6, arcs))
    return nodes, kernel.Residual(tail, head, up, down), cost


def least_cost(nodes, graph, cost, excess):
    supply = baselines.net_out(nodes, graph.tail, graph.head, graph.down) + excess
    flow = baselines.cheapest(Network(nodes, graph.tail, graph.head, 0 * cost, graph.up + graph.down, supply), cost)
    return None if flow is None else cost @ flow


def test_both_methods_find_the_cheapest_circulation(seeds):
    for seed in seeds:
        nodes, graph, cost = random_network(seed)
        balanced = np.zeros(nodes, np.int64)
        expected = least_cost(nodes, graph, cost, balanced)
        assert cost @ kernel.cheapest_by_simplex(graph, cost, balanced)[0] == expected
        assert cost @ kernel.cheapest_by_scaling(nodes, graph, cost)[0] == expected


def test_the_simplex_routes_an_excess_exactly_when_there_is_a_flow(seeds):
    outcomes = set()
    for seed in seeds:
        nodes, graph, cost = random_network(seed)
        excess = np.random.default_rng(seed).integers(-15, 16, nodes)
        excess[-1] -= excess.sum()
        found = kernel.cheapest_by_simplex(graph, cost, excess)
        assert (found and cost @ found[0]) == least_cost(nodes, graph, cost, excess)
        outcomes.add(found is None)
    assert outcomes == {False, True}


def test_the_simplex_goes_on_from_any_potential(seeds):
    for seed in seeds:
        nodes, graph, cost = random_network(seed)
        balanced = np.zeros(nodes, np.int64)
        start = np.random.default_rng(seed).integers(-8, 9, nodes) * 2 ** (seed % 4 * 19)
        heights, potential = kernel.cheapest_by_simplex(graph, cost, balanced, start)
        assert cost @ heights == least_cost(nodes, graph, cost, balanced)
        reduced, after = cost + potential[graph.tail] - potential[graph.head], graph.after(heights)
        assert not after.up[reduced < 0].any()
        assert not after.down[reduced > 0].any()


@pytest.mark.parametrize("unit", [1, 2**40, 2**70])
def test_each_group_gives_its_rows_with_the_least_keys(unit):
    rng = np.random.default_rng(0)
    group, key, quota = rng.integers(0, 40, 600, np.int32), rng.integers(-9, 9, 600), rng.integers(1, 16, 40)
    eligible = rng.random(600) < 0.8
    rows = kernel.least_in_groups(group, product(key, unit), eligible, quota)
    assert len(set(rows)) == len(rows)
    assert eligible[rows].all()
    for one in range(40):
        assert sorted(key[rows[group[rows] == one]]) == sorted(key[eligible & (group == one)])[: quota[one]]


@pytest.mark.parametrize("factor", [2**40, 2**52, 2**55, 2**58, 2**70])
def test_large_costs_and_capacities_stay_exact(factor):
    nodes, graph, cost = random_network(3)
    expected = int(least_cost(nodes, graph, cost, 0)) * factor
    heights, _ = kernel.cheapest(nodes, graph, cost.astype(object) * factor)
    assert cost.astype(object) @ heights * factor == expected
    wide = graph._replace(up=graph.up.astype(object) * factor, down=graph.down.astype(object) * factor)
    assert cost.astype(object) @ kernel.cheapest(nodes, wide, cost)[0] == expected


def test_few_paid_arcs_are_avoided_where_they_can_be(seeds):
    least_costs = set()
    for seed in seeds[:20]:
        network = instances.street_network(4, 4, seed, scale=5)
        cost = 3 * (np.random.default_rng(seed).random(len(network.tail)) < 0.2)
        result = decmin.flow(*network.tables(cost=cost), goals=["cost"])
        assert result.cost == cost @ baselines.cheapest(network, cost)
        assert result.verify()
        least_costs.add(result.cost)
    assert min(least_costs) == 0 < max(least_costs)


@pytest.mark.parametrize(("tasks", "taken"), [(400, True), (41_000, False)])
def test_the_simplex_leaves_very_many_tasks_for_few_agents_to_cost_scaling(tasks, taken):
    tail, head = np.arange(tasks, dtype=np.int32), np.full(tasks, tasks, np.int32)
    ones = np.ones(tasks, np.int64)
    found = kernel.cheapest_by_simplex(kernel.Residual(tail, head, ones, 0 * ones), ones, np.r_[ones, -tasks, 0])
    assert (found is not None) == taken


def test_cost_scaling_takes_over_from_a_stalled_simplex(monkeypatch):
    network = instances.street_network(8, 3, 1)
    cost = np.random.default_rng(1).integers(1, 100, len(network.tail))
    monkeypatch.setattr(kernel, "_SIMPLEX_PATIENCE", 0)
    result = decmin.flow(*network.tables(cost=cost), goals=["cost"])
    assert result.cost == cost @ baselines.cheapest(network, cost)
    assert result.verify()


@pytest.mark.parametrize("count", [1, 1000, 2**55, 2**70])
def test_the_densities_of_a_mesh_grow_with_its_counts(count):
    mesh = instances.mesh_graph(7)
    edges = {"u": mesh.u, "v": mesh.v}
    plain = decmin.orient(edges, fractional=True).profile
    assert plain[0][0] == Fraction(*baselines.densest_subgraph(mesh))
    result = decmin.orient({**edges, "count": [count] * len(mesh.u)}, fractional=True)
    assert result.profile == [(count * density, nodes) for density, nodes in plain]
    assert result.verify()


def test_the_threads_do_not_change_a_fractional_answer():
    graph = instances.road_graph(105, 1)
    one, three = (decmin.orient({"u": graph.u, "v": graph.v}, fractional=True, threads=threads) for threads in (1, 3))
    assert one.values.tolist() == three.values.tolist()


def test_the_arcs_of_a_fractional_answer_are_made_on_first_use_and_survive_pickling():
    result = decmin.orient([("a", "b"), ("b", "c")], fractional=True)
    assert result.profile == [(Fraction(2, 3), 3)]
    assert "arcs" not in vars(result._solution.flow)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.values.tolist() == result.values.tolist() == [Fraction(1, 3), Fraction(2, 3)]
    assert copy.verify()
