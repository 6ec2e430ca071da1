"""Goals in order: each is optimized within the box of the optima of those before it."""

from dataclasses import replace

from decmin.certify.networks.claims import Claim, rival_steps
from decmin.certify.networks.slackness import optima
from decmin.core.clock import checkpoint, set_stage
from decmin.model.goals import Goal, Solution
from decmin.model.network import Flow, Network
from decmin.model.problem import Problem
from decmin.network.circuits import endless_circuit
from decmin.network.feasible import feasible, violation
from decmin.network.finite import Finite, first_reach
from decmin.network.kernel import NoFlowError
from decmin.network.optimum import optimum
from decmin.network.shortlist import solve_by_shortlist, suits_shortlist


def solve(problem: Problem, known: Solution | None = None) -> Claim:
    """The optimum, or why there is none. `known` is a flow with proofs for the first goals."""
    claim = pursue(problem, problem.steps, known)
    if claim.status != "optimal" or problem.rival is None:
        return claim
    claim = replace(claim, rival=pursue(problem, rival_steps(problem)).solution)
    return claim if claim.matches_rival() else replace(claim, status="infeasible")


def pursue(problem: Problem, goals: tuple[Goal, ...], known: Solution | None = None) -> Claim:
    network, choices = problem.network, problem.choices
    flow, proofs = known or Solution(network.start(), ())
    try:
        checkpoint()
        if not goals:
            flow = _feasible_flow(network, flow)
        for index, goal in enumerate(goals):
            if index == len(proofs) and choices and suits_shortlist(problem.network, choices, goal):
                solution = solve_by_shortlist(problem.network, choices, goals, Solution(flow, proofs))
                return Claim(problem, "optimal", solution)
            if index:
                network = optima(network, goals[index - 1], proofs[index - 1], flow, problem.fractional)
            if index < len(proofs):
                continue
            set_stage(goal.name)
            if circuit := endless_circuit(network, goal):
                return Claim(problem, "unbounded", Solution(_feasible_flow(network, flow), proofs), circuit=circuit)
            flow, proof = optimum(network, goal, flow, problem.fractional)
            proofs = (*proofs, proof)
    except NoFlowError:
        finite = Finite.of(network, flow, first_reach(network, flow))
        return Claim(problem, "infeasible", violation=violation(finite, problem.names_every_shortage))
    return Claim(problem, "optimal", Solution(flow, proofs))


def narrowed(problem: Problem, solution: Solution, goals: int) -> Network:
    """The network of the optima of the first goals."""
    network = problem.network
    for goal, proof in zip(problem.steps[:goals], solution.proofs, strict=False):
        network = optima(network, goal, proof, solution.flow, problem.fractional)
    return network


def _feasible_flow(network: Network, flow: Flow) -> Flow:
    found = feasible(Finite.of(network, flow, first_reach(network, flow)))
    return Flow(found.flow, found.load)
