"""From a problem to a claim: find the answer, then let the network solver prove it on a relaxation."""

from dataclasses import replace

import numpy as np

from decmin.certify.connectivity.claims import ChainClaim, Evidence, Obstacle, crowding, digraph_at
from decmin.certify.connectivity.problem import Chained, ConnectedProblem, Sides, copies
from decmin.connectivity.orientations.even import Evening
from decmin.connectivity.orientations.start import NoOrientationError, connected, is_connected, oriented
from decmin.core.clock import checkpoint, set_stage
from decmin.core.exact import Array
from decmin.errors import InputError
from decmin.model.goals import Fair, Solution
from decmin.model.network import Box
from decmin.model.orient import OrientProblem
from decmin.network.solve import narrowed, pursue
from decmin.network.structure import tight_box

_MOST_COPIES = 2**60


def check_range(problem: OrientProblem, paths: int) -> None:
    if paths and copies(problem) + paths * len(problem.nodes) > _MOST_COPIES:
        raise InputError("the counts, and the connectivity times the nodes, must add up to at most 2**60")


def solve(problem: ConnectedProblem) -> Evidence:
    check_range(problem, problem.outward)
    goals = len(problem.steps)
    by_paths = problem.outward > 0 and _by_paths(problem, goals)
    loose = Chained.of(problem)
    plain = pursue(loose, () if by_paths else loose.steps)
    if plain.solution is None:
        return ChainClaim(loose, plain.status, violation=plain.violation)
    values = plain.solution.flow.arcs[: problem.rows]
    if not by_paths and (not problem.outward or is_connected(problem, values)):
        return ChainClaim(replace(loose, anchor=values), plain.status, plain.solution)

    set_stage("connectivity")
    try:
        graph = oriented(problem, connected(problem))
    except NoOrientationError as error:
        sets = _simplest(problem, Sides.of(error.args[0]))
        checkpoint()
        crowded = crowding(problem, sets)
        return Obstacle(problem, sets, pursue(crowded, crowded.steps))
    evening = Evening(problem, graph, goal := _leading_load(problem))
    if (rank := evening.within_bounds()) is not None:
        return _proved(Chained.of(problem, rank, graph.values()), None)
    set_stage("load")
    rank = evening.fairest() if goal else None
    values = graph.values()
    if by_paths:
        values = np.where(problem.u == problem.v, problem.count, values)
        return _proved(Chained.of(problem, rank, values), values)

    from decmin.connectivity.orientations.mixed import Mixed  # which loads the general solvers

    mixed = Mixed(problem, values, goals)
    arcs = mixed.answer.flow.arcs[: len(problem.network.tail)] if mixed.answer.status == "optimal" else None
    return _proved(mixed.chained(), arcs)


def optimal_box(claim: ChainClaim, goals: int) -> Box:
    """Bounds on the relaxation's first arcs for the optima of the first goals, with each fixed that cannot move."""
    problem = claim.original
    assert claim.solution is not None
    if not problem.outward or _by_paths(problem, len(problem.steps)):
        return tight_box(narrowed(claim.problem, claim.solution, goals), claim.solution.flow)
    if _by_paths(problem, goals):  # the claim's chain is that of later goals
        shorter = solve(replace(problem, goals=("load",) * goals, sheltered=()))
        assert isinstance(shorter, ChainClaim)
        return optimal_box(shorter, goals)

    from decmin.connectivity.orientations.mixed import Mixed

    return Mixed(problem, claim.problem.anchor, goals).answer.box(goals)


def _leading_load(problem: ConnectedProblem) -> Fair | None:
    return next((goal for goal in problem.steps[:1] if isinstance(goal, Fair) and goal.name == "load"), None)


def _by_paths(problem: ConnectedProblem, goals: int) -> bool:
    """Whether path reversal alone meets the first goals."""
    mixed = (problem.directed & (problem.u != problem.v)).any()
    return not mixed and not problem.edge_marks and goals <= (_leading_load(problem) is not None)


def _proved(chained: Chained, arcs: Array | None) -> ChainClaim:
    """The claim that `arcs` are optimal; or if there are none, that the problem is infeasible."""
    set_stage("proof")
    flow = chained.network.start() if arcs is None else chained.lifted(arcs)
    claim = pursue(chained, () if arcs is None else chained.steps, Solution(flow, ()))
    assert (claim.solution is None) == (arcs is None)
    graph = oriented(chained.original, chained.anchor)
    found = [(*Sides.of([]), np.zeros(0, bool))]
    for givers, takers in chained.halvings():
        checkpoint()
        found.append(graph.walls(np.concatenate([givers, takers]), np.repeat([1, -1], [len(givers), len(takers)])))
    nodes, sizes, inward, opens = map(np.concatenate, zip(*found, strict=True))
    solution = claim.solution and claim.solution._replace(flow=flow)
    walls = Sides(nodes, sizes, inward.astype(bool))
    return ChainClaim(chained, claim.status, solution, None, claim.violation, walls=walls, opens=opens.astype(bool))


def _simplest(problem: ConnectedProblem, sets: Sides) -> Sides:
    """Both sides of one cut, if one of the sets has too few edges for the paths in and out."""
    graph, terminals = digraph_at(problem, problem.count), set(np.flatnonzero(problem.terminals).tolist())
    for side, _ in sets.each() if problem.members == len(problem.nodes) else ():
        checkpoint()
        edges = sum(graph.copies[half & ~1] for half in graph.crossing(side, True))
        if edges < problem.outward + problem.inward and 0 < len(side & terminals) < len(terminals):
            smaller = min(side, set(range(len(problem.nodes))) - side, key=len)
            return Sides.of([(np.array(sorted(smaller), np.int32), inward) for inward in (True, False)])
    return sets
