"""Solvers read the caller's clock within each long step. Work is counted, not timed."""

import math
import random
from functools import partial

import pytest

from decmin import BasePolyhedron, MConvexFunction, UnboundedError, audit_cost, flow, solve
from decmin.baseflows import minimize_sum, separate
from decmin.core.clock import Clock
from decmin.matroids import LinearMatroid, Matroid, TransversalMatroid, fair_bases, intersection

COUNT = 12
RING = {"tail": range(COUNT), "head": [*range(1, COUNT), 0], "max": [9] * COUNT, "cost": [1] * COUNT}


@pytest.fixture
def reads(monkeypatch):
    """For each reading of a clock, whether it has a time limit."""
    seen, check = [], Clock.check

    def recorded(self, done=None):
        seen.append(self.time_limit is not None)
        check(self, done)

    monkeypatch.setattr(Clock, "check", recorded)
    return seen


def square(x):
    return (x - 3) ** 2


def shares():
    return BasePolyhedron.from_submodular(range(COUNT), lambda chosen: len(chosen) * (COUNT - len(chosen)))


def linear():
    rng = random.Random(0)
    return LinearMatroid([[rng.randint(-9, 9) for _ in range(COUNT)] for _ in range(5)])


NESTED = {
    "a dual's basis": lambda: (fair_bases, [linear().dual()] * 2),
    "a union's dual": lambda: (intersection, *[TransversalMatroid(["abc", "cd", "de"]).dual()] * 2),
    "a test of independence": lambda: (fair_bases, [Matroid.from_independence("abcd", lambda one: len(one) < 3)]),
    "a matroid's axioms": lambda: (TransversalMatroid(["ab", "bc"]).check,),
    "a network's cost": lambda: (MConvexFunction.from_network(RING, [0, 5]).minimize,),
    "a mirrored one": lambda: (minimize_sum, *[MConvexFunction.from_network(RING, [0, 5], convex_cost=square)] * 2),
    "a domain": lambda: (MConvexFunction.separable(BasePolyhedron.from_graph([(0, 1)]), square).counterexample,),
    "a separation": lambda: (separate, *[MConvexFunction.separable(shares(), square)] * 2),
    "an audit": lambda: (partial(audit_cost, boundary=shares()), RING, [0] * COUNT),
}


@pytest.mark.parametrize("name", NESTED)
def test_a_search_within_a_search_runs_on_the_callers_clock(name, reads):
    solver, *arguments = NESTED[name]()
    reads.clear()
    solver(*arguments, time_limit=math.inf)
    assert reads and all(reads)


@pytest.mark.parametrize(
    "solver",
    [
        lambda f, **options: MConvexFunction(range(COUNT), lambda x: f(x[0]), [0] * COUNT).minimize(**options),
        lambda f, **options: flow(
            RING, boundary=MConvexFunction(range(COUNT), lambda x: f(x[0]), [0] * COUNT), **options
        ),
        lambda f, **options: flow(RING, convex_cost=f, goals=["cost"], **options),
    ],
)
def test_few_calls_of_a_function_pass_between_two_readings(solver, reads):
    def counted(x):
        reads.append(None)
        return square(x)

    solver(counted, time_limit=math.inf)
    runs = "".join("x" if read is None else " " * read for read in reads).split()
    assert len(runs) > COUNT and max(map(len, runs)) <= 18


def test_closures_are_found_under_the_clock(reads):
    free = BasePolyhedron.from_network({"tail": range(40), "head": range(1, 41)})
    with pytest.raises(UnboundedError):
        solve(free, on=[0], time_limit=math.inf)
    assert reads.count(True) > 40**2 // 2
