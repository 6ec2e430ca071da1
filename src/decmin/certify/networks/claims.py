"""What can be claimed about a problem, and the check of each claim."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from decmin.certify.envelope import header, require
from decmin.certify.fields import all_whole, to_json
from decmin.certify.networks.evidence import answer_to_json, solution_to_json
from decmin.certify.networks.problems import problem_to_json
from decmin.certify.networks.slackness import check_optimal, optima
from decmin.core.exact import Array, Number, dot, profile, sums, total
from decmin.errors import CertificateError
from decmin.model.goals import Circuit, Fair, Goal, Solution, Violation
from decmin.model.network import Flow, Network
from decmin.model.problem import Problem


@dataclass(frozen=True)
class Claim:
    """A status with its evidence.

    - "optimal": `solution` proves every goal.
    - "infeasible": `violation`; or `solution` is optimal, but falls short of `rival` on the problem's rival goal.
    - "unbounded": `solution` proves the first goals, and `circuit` improves the next one without end.
    - "improvable": likewise, but `circuit` improves the solution's flow once.
    """

    problem: Problem
    status: str
    solution: Solution | None = None
    rival: Solution | None = None
    violation: Violation | None = None
    circuit: Circuit | None = None

    @property
    def certificate(self) -> dict[str, Any]:
        problem = self.problem
        document = header(problem.kind, self.status)
        if self.status == "optimal" and self.solution is not None:
            document["answer"] = answer_to_json(problem, self.solution.flow)
        document["problem"] = problem_to_json(problem)
        for name, solution in (("solution", self.solution), ("rival", self.rival)):
            if solution is not None:
                document[name] = solution_to_json(solution)
        for name, witness in (("violation", self.violation), ("circuit", self.circuit)):
            if witness is not None:
                document[name] = to_json(witness)
        return document

    def verify(self) -> bool:
        problem = self.problem
        if self.status == "infeasible" and self.violation is not None:
            require(shortfall(problem.network, self.violation) > 0, "the witness does not violate its bounds")
            return True
        if (solution := self.solution) is None:
            raise CertificateError("the certificate has no answer")
        if self.status in ("unbounded", "improvable"):
            if self.circuit is None or len(solution.proofs) >= len(problem.steps):
                raise CertificateError("the certificate has no circuit, or no goal for it")
            network, goal = _optima_before(problem, problem.steps, solution, len(solution.proofs))
            check_circuit(network.closed, self.circuit)
            if self.status == "unbounded":
                check_endless(network, goal, self.circuit)
            else:
                _check_improving(network, goal, self.circuit, solution.flow)
            return True
        _check_solution(problem, problem.steps, solution)
        if problem.rival is not None:
            if self.rival is None:
                raise CertificateError("the rival goal has no proof of its own")
            _check_solution(problem, rival_steps(problem), self.rival)
        require(self.matches_rival() == (self.status == "optimal"), f"the status is not {self.status}")
        return True

    def matches_rival(self) -> bool:
        goal = self.problem.rival
        if goal is None or self.solution is None or self.rival is None:
            return True
        return profile(goal.values(self.solution.flow), goal.size) == profile(goal.values(self.rival.flow), goal.size)


def rival_steps(problem: Problem) -> tuple[Goal, ...]:
    """The goals that come before `load`, and then the rival goal in its place."""
    assert problem.rival is not None
    return (*problem.steps[: [goal.name for goal in problem.steps].index("load")], problem.rival)


def shortfall(network: Network, violation: Violation) -> Number:
    """By how much the nodes' loads must exceed, or fall short of, their bounds; 0 if they need not."""
    inside = np.zeros(network.nodes + 1, bool)
    inside[violation.nodes] = True
    closed = network.closed
    if not violation.overloaded:  # then the other nodes and the hub are overloaded
        inside = ~inside
    leaving = closed.arcs.upper.at(inside[closed.tail] & ~inside[closed.head])
    entering = closed.arcs.lower.at(inside[closed.head] & ~inside[closed.tail])
    if leaving.any_absent() or entering.any_absent():
        return 0
    return max(0, total(closed.supply[inside]) + total(entering.values) - total(leaving.values))


def _check_solution(problem: Problem, goals: tuple[Goal, ...], solution: Solution) -> None:
    require(len(solution.proofs) == len(goals), "there is not one proof for each goal")
    if not goals:
        _check_flow(problem, solution.flow)
        return
    network, last = _optima_before(problem, goals, solution, len(goals) - 1)
    check_optimal(network, last, solution.proofs[-1], solution.flow, problem.fractional)


def _check_flow(problem: Problem, flow: Flow) -> None:
    network = problem.network
    require(problem.fractional or all_whole(flow.arcs), "the answer is not whole")
    require(not network.arcs.excludes(flow.arcs).any(), "the answer breaks a bound")
    require((network.flow(flow.arcs).loads == flow.loads).all(), "the loads do not follow from the answer")
    require(not network.loads.excludes(flow.loads).any(), "the answer breaks a need, a supply or a bound on a load")


def _optima_before(problem: Problem, goals: tuple[Goal, ...], solution: Solution, index: int) -> tuple[Network, Goal]:
    """Checks the flow and its proofs before goal `index`. Returns the network of their optima, and that goal."""
    _check_flow(problem, solution.flow)
    network = problem.network
    for goal, proof in zip(goals[:index], solution.proofs, strict=False):
        network = optima(network, goal, proof, solution.flow, problem.fractional)
    return network, goals[index]


def check_circuit(closed: Network, circuit: Circuit) -> None:
    arcs, signs = circuit
    require(len(np.unique(arcs)) == len(arcs) and (np.abs(signs) == 1).all(), "the circuit repeats an arc")
    balanced = sums(closed.tail[arcs], signs, closed.nodes) == sums(closed.head[arcs], signs, closed.nodes)
    require(balanced.all(), "the circuit is not closed")


def _change(network: Network, circuit: Circuit) -> Array:
    change = np.zeros(len(network.closed.tail), np.int64)
    change[circuit.arcs] = circuit.signs
    return change


def check_endless(network: Network, goal: Goal, circuit: Circuit) -> None:
    box, change = network.closed.arcs, _change(network, circuit)
    require(box.upper.absent[change > 0].all() and box.lower.absent[change < 0].all(), "the circuit meets a bound")
    if (ray := goal.ray(len(change))) is None:
        raise CertificateError(f"the goal {goal.name!r} cannot be unbounded")
    allowed = ray.may_rise[change > 0].all() and ray.may_fall[change < 0].all()
    require(allowed and dot(ray.cost, change) < 0, f"the circuit does not improve the goal {goal.name!r}")


def _check_improving(network: Network, goal: Goal, circuit: Circuit, flow: Flow) -> None:
    require(
        not network.closed.arcs.excludes(flow.joined() + _change(network, circuit)).any(), "the circuit breaks a bound"
    )
    require(
        isinstance(goal, Fair) and improves(network, goal, circuit, flow), "the circuit does not make the flow fairer"
    )


def improves(network: Network, goal: Fair, circuit: Circuit, flow: Flow) -> bool:
    """Whether one step along the circuit makes the flow decreasingly smaller."""
    before = goal.values(flow)
    after = before + goal.direction * _change(network, circuit)[goal.arcs]
    moved = np.flatnonzero(after != before)
    size = None if goal.size is None else goal.size[moved]
    return profile(after[moved], size) < profile(before[moved], size)
