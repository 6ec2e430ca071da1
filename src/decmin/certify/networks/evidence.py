"""Solutions, proofs and witnesses as the JSON of a certificate, and back."""

from typing import Any

from decmin.certify.fields import Fields, to_json
from decmin.model.goals import Circuit, Levels, Potential, Proof, Rounds, Solution, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem

_LARGEST_POTENTIAL = 2**31


def answer_to_json(problem: Problem, flow: Flow) -> Any:
    carriers = problem.carriers()
    return to_json({"profile": carriers.profile(carriers.loads(flow)), **problem.totals(flow)})


def solution_to_json(solution: Solution) -> dict[str, Any]:
    return {"flow": to_json(solution.flow.arcs), "proofs": list(map(proof_to_json, solution.proofs))}


def proof_to_json(proof: Proof) -> dict[str, Any] | None:
    return None if proof is None else {"type": type(proof).__name__.lower(), **to_json(proof)}


def read_solution(data: Fields, problem: Problem) -> Solution:
    network = problem.network
    entries, places = data.items("proofs")
    proofs = (read_proof(entries.part(i), network.nodes + 1) if entries.has(i) else None for i in places)
    return Solution(network.flow(data.numbers("flow", len(network.tail))), tuple(proofs))


def read_proof(data: Fields, nodes: int) -> Proof:
    data.whole = True
    kind = data.choice("type", ("potential", "levels", "rounds"))
    if kind == "potential":
        return Potential(data.numbers("values", nodes))
    counts = data.numbers("counts", None)
    sizes = data.numbers("sizes", len(counts), least=1)
    if kind == "levels":
        return Levels(data.places("ranks", nodes, len(counts) + 1, -len(counts)), counts, sizes)
    rounds = data.places("rounds", None, len(counts))
    values = data.places("values", len(rounds), _LARGEST_POTENTIAL, -_LARGEST_POTENTIAL)
    return Rounds(counts, sizes, rounds, data.places("nodes", len(rounds), nodes), values)


def read_violation(data: Fields, problem: Problem) -> Violation:
    return Violation(data.places("nodes", None, problem.network.nodes), data.get("overloaded", bool))


def read_circuit(data: Fields, problem: Problem) -> Circuit:
    arcs = data.places("arcs", None, len(problem.network.tail) + problem.network.nodes)
    return Circuit(arcs, data.places("signs", len(arcs), 2, -1))
