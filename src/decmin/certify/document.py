"""A claim as a versioned JSON document, and back. docs/certificates.md describes the format."""

from typing import Any

from decmin.certify.claims import Claim
from decmin.certify.envelope import header, kind_of, require
from decmin.certify.fields import Fields, to_json
from decmin.certify.problems import KINDS, problem_from_json, problem_to_json
from decmin.errors import CertificateError
from decmin.model.goals import Circuit, Levels, Potential, Proof, Rounds, Solution, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem

STATUSES = ("optimal", "infeasible", "unbounded", "improvable")
_LARGEST_POTENTIAL = 2**31


def to_document(claim: Claim) -> dict[str, Any]:
    problem = claim.problem
    document = header(problem.kind, claim.status)
    if claim.status == "optimal" and claim.solution is not None:
        document["answer"] = answer_to_json(problem, claim.solution.flow)
    document["problem"] = problem_to_json(problem)
    for name, solution in (("solution", claim.solution), ("rival", claim.rival)):
        if solution is not None:
            document[name] = solution_to_json(solution)
    for name, witness in (("violation", claim.violation), ("circuit", claim.circuit)):
        if witness is not None:
            document[name] = to_json(witness)
    return document


def verified(document: Any) -> Claim:
    """The claim that a document makes, once it has been checked."""
    if (kind := kind_of(document)) not in KINDS:
        raise CertificateError(f"the certificate is about another problem: its kind is {kind[:40]!r}")
    data = Fields(document, "certificate")
    problem = problem_from_json(kind, data.part("problem"))
    status, data.whole = data.choice("status", STATUSES), not problem.fractional
    readers = {"solution": read_solution, "rival": read_solution, "violation": read_violation, "circuit": _read_circuit}
    evidence: dict[str, Any] = {
        name: read(data.part(name), problem) for name, read in readers.items() if data.has(name)
    }
    require(set(evidence) == _needed(problem, status, "violation" in evidence), "the evidence does not fit the status")
    claim = Claim(problem, status, **evidence)
    claim.verify()
    answer = answer_to_json(problem, evidence["solution"].flow) if status == "optimal" else None
    require(document.get("answer") == answer, "the stated profile or totals are not those of the solution")
    return claim


def _needed(problem: Problem, status: str, violated: bool) -> set[str]:
    """A certificate holds just these parts, so that none goes unchecked."""
    if status in ("unbounded", "improvable"):
        return {"solution", "circuit"}
    if status == "infeasible" and violated:
        return {"violation"}
    return {"solution"} if problem.rival is None else {"solution", "rival"}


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


def _read_circuit(data: Fields, problem: Problem) -> Circuit:
    arcs = data.places("arcs", None, len(problem.network.tail) + problem.network.nodes)
    return Circuit(arcs, data.places("signs", len(arcs), 2, -1))
