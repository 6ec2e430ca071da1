"""The edges of the integer types, and stopping."""

import itertools
import os
import signal
import threading
import time
from fractions import Fraction

import numpy as np
import pytest

import decmin
from benchmarks import baselines, instances
from tests.problems.checks import proved

EDGES = [2**bits + step for bits in (8, 31, 47, 53, 60, 61, 62, 63, 64, 127) for step in (-1, 0, 1)]


@pytest.mark.parametrize("big", EDGES)
def test_amounts_costs_and_sizes_at_the_edge_of_a_type(big):
    column = np.array([big] * 3) if big < 2**63 else [big] * 3
    path = proved(decmin.orient({"u": [0, 1, 2], "v": [1, 2, 3], "count": column, "cost_v": column}))
    assert sorted(path.loads.values()) == [(3 * big + extra) // 4 for extra in range(4)]
    assert path.cost == big * sum(path.values.tolist())

    parallel = {"tail": [0, 0, 0, 2], "head": [1, 1, 2, 1], "max": [big] * 4, "cost": [big, -big, big, 0]}
    assert proved(decmin.flow(parallel, source=0, sink=1)).amount == 3 * big
    shared = proved(decmin.flow(parallel, source=0, sink=1, amount=big))
    low, more = divmod(big, 3)
    assert shared.values.tolist() == [low + (more > 1), low + (more > 0), low, low]

    agents = {"agent": ["x", "y"], "size": [big, big + 1]}
    sized = proved(decmin.assign([("a", "x", 0, 0, None), ("a", "y", 0, 0, None)], agents=agents, need=2 * big))
    assert sized.profile == [(1, 1), (Fraction(big - 1, big), 1)]

    cheapest = proved(decmin.assign([(0, 0, big), (0, 1, big - 1), (1, 0, -big), (1, 1, -big)]))
    assert cheapest.cost == -1


@pytest.mark.parametrize("no_limit", [2**31 - 1, 10**18, 2**63 - 1, 10**30, 1e300])
def test_a_huge_capacity_stands_for_no_limit(no_limit):
    arcs, nodes = instances.sparse_network(60, 4, 4, 0).tables(cost=np.arange(240))
    free, capped = (decmin.flow(arcs | {"max": [most] * 240}, nodes) for most in (None, no_limit))
    assert (proved(capped).profile, capped.cost) == (free.profile, free.cost)


def test_optima_far_beyond_every_bound_in_the_input():
    arcs = {"tail": [0, 0], "head": [1, 1], "min": [-np.inf] * 2, "size": [1, 10**9], "fair": [True, True]}
    nodes = {"node": [0, 1], "size": [1, 10**12], "base": [10**6, 0]}
    assert proved(decmin.flow(arcs, nodes, fair="inflow")).loads == {0: 0, 1: 10**6}
    circuit = {
        "tail": [0, 1, 1],
        "head": [1, 0, 0],
        "min": [10**3, 0, -np.inf],
        "size": [1, 10**9, 1],
        "max": [10**3, None, None],
    }
    assert proved(decmin.flow(circuit, objective="dec-min")).values.tolist() == [10**3, 10**3, 0]


def long_solve(**options):
    return decmin.flow(*instances.street_network(200, 60, 0).tables(), **options)


def test_the_time_limit_stops_the_kernel_and_the_next_solve_works():
    reports = []
    with pytest.raises(decmin.TimeLimitError, match="no proved answer"):
        long_solve(time_limit=0.5, progress=reports.append)
    assert reports and [report.seconds for report in reports] == sorted(report.seconds for report in reports)
    assert decmin.orient([(1, 2)]).verify()


@pytest.mark.parametrize("solver", [decmin.assign, decmin.orient, decmin.flow])
def test_the_time_limit_holds_while_a_table_is_read(solver):
    with pytest.raises(decmin.TimeLimitError):
        solver(((row, row + 1) for row in itertools.count()), time_limit=0.05)
    assert solver([(1, 2)]).verify()


def test_ctrl_c_stops_the_kernel_which_does_not_hold_the_gil():
    running = threading.Event()

    def interrupt():
        running.wait(60)
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        long_solve(progress=lambda report: report.done is not None and running.set())


def test_an_error_in_the_callback_stops_all_threads():
    def fail(report):
        if report.stage == "cost":
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        decmin.assign(instances.topic_pairs(100_000, 10_000, 5, 0)._asdict(), progress=fail, threads=3)


@pytest.mark.parametrize("edge", [2**31, -(2**31)])
def test_a_fair_flow_is_the_same_when_its_levels_pass_the_edge_of_32_bits(edge):
    network = instances.sparse_network(30, 4, 4, 0, scale=30)
    plain = decmin.flow(*network.tables()).profile
    for shift in range(edge - 8, edge + 3):
        gain = baselines.net_out(30, network.tail, network.head, network.lower + shift)
        moved = network._replace(lower=network.lower + shift, upper=network.upper + shift, supply=network.supply + gain)
        result = decmin.flow(*moved.tables(), time_limit=20)
        assert result.profile == [(value + shift, count) for value, count in plain]
        assert result.verify()
