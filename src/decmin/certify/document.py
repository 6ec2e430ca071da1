"""A claim as a versioned JSON document, and back. docs/certificates.md describes the format."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.claims import Claim
from decmin.certify.fields import Fields, to_json
from decmin.certify.problems import KINDS, problem_from_json, problem_to_json
from decmin.errors import CertificateError, InputError
from decmin.model.goals import Circuit, Levels, Potential, Proof, Rounds, Solution, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem

FORMAT, VERSION = "decmin-certificate", 1
_STATUSES = ("optimal", "infeasible", "unbounded", "improvable")
_LARGEST_POTENTIAL = 2**31


def to_document(claim: Claim) -> dict[str, Any]:
    problem = claim.problem
    document = {"format": FORMAT, "version": VERSION, "kind": problem.kind, "status": claim.status}
    if claim.status == "optimal" and claim.solution is not None:
        document["answer"] = _answer(problem, claim.solution.flow)
    document["problem"] = problem_to_json(problem)
    for name, solution in (("solution", claim.solution), ("rival", claim.rival)):
        if solution is not None:
            proofs = [proof and {"type": type(proof).__name__.lower(), **to_json(proof)} for proof in solution.proofs]
            document[name] = {"flow": to_json(solution.flow.arcs), "proofs": proofs}
    for name, witness in (("violation", claim.violation), ("circuit", claim.circuit)):
        if witness is not None:
            document[name] = to_json(witness)
    return document


def verified(document: Any) -> Claim:
    """The claim that a document makes, once it has been checked."""
    if not isinstance(document, Mapping) or document.get("format") != FORMAT:
        raise InputError("this is not a decmin certificate")
    if (version := document.get("version")) != VERSION or type(version) is not int:
        raise InputError(f"the certificate has version {str(version)[:20]}, but this release reads only {VERSION}")
    if (kind := document.get("kind")) not in KINDS:
        raise InputError(
            f"a certificate of the kind {str(kind)[:40]!r} cannot be checked on its own;"
            " one about a function or a matroid is checked by its result's verify()"
        )
    data = Fields(document, "certificate")
    problem = problem_from_json(str(kind), data.part("problem"))
    data.whole = not problem.fractional
    claim = Claim(
        problem,
        data.choice("status", _STATUSES),
        *(_solution(data.part(name), problem) if data.has(name) else None for name in ("solution", "rival")),  # type: ignore[arg-type]
        violation=_violation(data.part("violation"), problem) if data.has("violation") else None,
        circuit=_circuit(data.part("circuit"), problem) if data.has("circuit") else None,
    )
    claim.verify()
    answer = _answer(problem, claim.solution.flow) if claim.status == "optimal" and claim.solution else None
    if document.get("answer") != answer:
        raise CertificateError("the stated profile or totals are not those of the solution")
    return claim


def _answer(problem: Problem, flow: Flow) -> Any:
    carriers = problem.carriers()
    return to_json({"profile": carriers.profile(carriers.loads(flow)), **problem.totals(flow)})


def _solution(data: Fields, problem: Problem) -> Solution:
    network = problem.network
    entries, places = data.items("proofs")
    proofs = (_proof(entries.part(i), network.nodes + 1) if entries.has(i) else None for i in places)
    return Solution(network.flow(data.numbers("flow", len(network.tail))), tuple(proofs))


def _proof(data: Fields, nodes: int) -> Proof:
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


def _violation(data: Fields, problem: Problem) -> Violation:
    return Violation(data.places("nodes", None, problem.network.nodes), data.get("overloaded", bool))


def _circuit(data: Fields, problem: Problem) -> Circuit:
    arcs = data.places("arcs", None, len(problem.network.tail) + problem.network.nodes)
    return Circuit(arcs, data.places("signs", len(arcs), 2, -1))
