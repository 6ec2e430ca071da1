"""The checker refuses wrong answers, even with a proof that is right for something else."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from decmin import BasePolyhedron, CertificateError, InfeasibleError, MConvexFunction, UnboundedError, flow
from tests.baseflows import instances as make
from tests.baseflows.instances import SEEDS, best, fairness, flows, instance, nodes, price, supplies

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")

ARCS = {"tail": ["a", "b"], "head": ["t", "t"]}
SHARES = BasePolyhedron.from_points("abt", [(k, 6 - k, -6) for k in range(4, 7)])


@pytest.mark.parametrize("seed", SEEDS)
def test_no_worse_flow_passes(seed):
    rng, count, arcs, point = instance(seed, 4)
    boundary, values = make.m_convex(rng, point) if seed % 2 else make.polyhedron(rng, point)
    values = values if seed % 2 else dict.fromkeys(values, 0)
    if not (found := flows(arcs, count, values)):
        return
    optima = best(found, fairness(arcs, "fair", "dec-min"))
    optima = best(optima, lambda x: price(x, arcs["cost"]) + values[supplies(arcs, x, count)])
    answer = flow(arcs, nodes(count), boundary=boundary)._answer
    place = dict(zip(answer.problem.parts[0].places, range(count), strict=True))
    for x in rng.sample(found, min(len(found), 6)):
        moved = [supplies(arcs, x, count)[place[node]] for node in range(count)]
        other = replace(answer, flow=replace(answer.flow, arcs=np.array(x)), supplies=[*moved, 0])
        if x in optima:
            assert other.verify()
        else:
            with pytest.raises(CertificateError):
                other.verify()


@pytest.mark.parametrize(
    "change",
    [
        {"flow": [3, 3], "supplies": [3, 3, -6, 0]},
        {"flow": [4, 3]},
        {"flow": ["7/2", "5/2"]},
        {"supplies": [4, 2, -6, 1]},
        {"proofs": []},
        {"proofs": [{"type": "potential", "values": [0, 0, 0, 0]}]},
        {"parts": []},
        {"status": "infeasible", "violated": [0]},
        {"status": "unbounded", "proofs": [], "arcs": [0, 1], "signs": [-1, 1], "exchanges": [[1, 0]]},
        {"status": "improvable"},
        {"kind": "flow"},
    ],
)
def test_changed_certificates_are_refused(change):
    answer = flow(ARCS, boundary=SHARES)._answer
    with pytest.raises(CertificateError):
        answer.verify(answer.certificate | change)


@pytest.mark.parametrize("error", [InfeasibleError, UnboundedError])
def test_a_negative_answer_does_not_hold_for_another_boundary(error):
    line = BasePolyhedron.from_supermodular("ab", lambda chosen: -math.inf if len(chosen) == 1 else 0)
    arcs = {"tail": ["a"], "head": ["b"], "min": [-math.inf], "max": [0]}
    with pytest.raises(error) as caught:
        flow(arcs, boundary=line.box({"a": 1}) if error is InfeasibleError else line)
    answer = caught.value._proof
    part = replace(answer.problem.parts[0], oracle=line.box({"a": -5})._oracle)
    assert answer.verify()
    with pytest.raises(CertificateError):
        replace(answer, problem=replace(answer.problem, parts=[part])).verify()


@pytest.mark.parametrize("solve", [MConvexFunction.minimize, lambda cost: flow([("a", "b")], boundary=cost)])
def test_a_function_counts_only_at_the_total_of_its_start(solve):
    def cost(x):
        return (x[0] - 3) ** 2

    answer = solve(MConvexFunction("ab", cost, (0, 0)))._answer
    part = replace(answer.problem.parts[0], start=(0, 5))
    assert answer.verify()
    with pytest.raises(CertificateError, match="total"):
        replace(answer, problem=replace(answer.problem, parts=[part])).verify()


def test_verify_calls_the_function():
    target = [3]
    answer = flow(
        [("a", "b")], boundary=MConvexFunction("ab", lambda x: (x[0] - target[0]) ** 2, (0, 0)), goals=["cost"]
    )
    assert answer.verify()
    target[0] = 5
    with pytest.raises(CertificateError):
        answer.verify()


def test_the_checker_imports_no_solver():
    solvers = ("decmin.baseflows", "decmin.polyhedra", "decmin.network", "decmin._kernel")
    code = f"import sys, decmin.certify.baseflows; assert not [m for m in sys.modules if m.startswith({solvers})]"
    subprocess.run([sys.executable, "-c", code], check=True)
