"""The one problem behind `fair_bases`, `fair_basis` and `fair_spanning_trees`, and its solution."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from decmin.core.clock import checkpoint, set_stage
from decmin.core.exact import Number, exact_array, profile, ratio
from decmin.core.words import Terms, counted, listed, plural, shown
from decmin.errors import InfeasibleError
from decmin.matroids.exchanges.graph import ExchangeGraph, Group
from decmin.matroids.interface.matroid import Matroid
from decmin.matroids.interface.proof import Proof
from decmin.matroids.methods.cheapest import cheapen
from decmin.matroids.methods.fairest import Shortage, bottleneck, fill, highest_loads


@dataclass(frozen=True)
class BasesProblem:
    """Choose a basis of each matroid, so that the loads of the groups are dec-min, and then the cost is least."""

    matroids: tuple[Matroid, ...]
    ground: tuple[Hashable, ...]
    names: Sequence[Hashable]  # what the user calls each element; the copies of an edge share its row number
    groups: list[Group]
    disjoint: bool
    costs: Sequence[Mapping[Hashable, int]] | None  # of each matroid's elements, in units of 1 / denominator
    denominator: int
    terms: Terms
    graph: list[list[int]] | None = None  # if the matroids all are this graph's, the certificate stands alone


class BasesAnswer(NamedTuple):
    bases: list[list[int]]  # as places in the ground set
    loads: list[int]
    highest: list[int]
    bottleneck: list[Group]
    profile: list[tuple[Number, int]]
    cost: Number | None
    proof: Proof


def solve(problem: BasesProblem) -> BasesAnswer:
    groups, ground = problem.groups, problem.ground
    place = {element: index for index, element in enumerate(ground)}
    set_stage("load")
    graph = ExchangeGraph(problem.matroids, groups, problem.disjoint)
    ranks = {matroid_id: _rank(matroid) for matroid_id, matroid in {id(m): m for m in problem.matroids}.items()}
    rank = sum(ranks[id(matroid)] for matroid in problem.matroids)
    fairest = fill(graph, groups, rank)
    if isinstance(fairest, Shortage):
        raise _infeasible(problem, fairest, graph, rank)
    highest, top = highest_loads(graph, fairest), bottleneck(graph, fairest.load)
    checkpoint()

    def by_node(values: Mapping[Hashable, int]) -> dict[str, list[int]]:
        return {"elements": [values[element] for element in ground], "groups": [values[group] for group in groups]}

    dual: dict[str, Any] = {
        "heights": fairest.heights,
        "tiers": by_node(fairest.tier),
    }
    sets, cost = graph.sets, None
    if problem.costs is not None:
        set_stage("cost")
        sets, weight, prices = cheapen(problem.matroids, problem.disjoint, problem.costs, fairest)
        paid = sum(costs[e] for costs, chosen in zip(problem.costs, sets, strict=True) for e in chosen.members)
        cost = ratio(paid, problem.denominator)
        dual |= {"weight": weight, "prices": by_node(prices), "cost": cost}

    checkpoint()
    bases = [sorted(map(place.__getitem__, chosen.members)) for chosen in sets]
    uses = Counter(graph.group[element] for chosen in sets for element in chosen.members)
    loads = [group.base + uses[group] for group in groups]
    counts = profile(exact_array(loads), exact_array(group.size for group in groups))
    checkpoint()
    proof = Proof("fair-bases", problem.matroids, problem=_stated(problem), bases=bases, profile=counts, **dual)
    if not graph.trusted:
        proof.require_valid()
    return BasesAnswer(bases, loads, [highest[group] for group in groups], top, counts, cost, proof)


def _rank(matroid: Matroid) -> int:
    """By the greedy algorithm, which heeds the time limit as one call of `rank` would not."""
    return len(matroid._independent_set().extend(matroid.ground))


def _stated(problem: BasesProblem) -> dict[str, Any]:
    groups = problem.groups
    place = {element: index for index, group in enumerate(groups) for element in group.elements}
    costs = [[cost.get(element, 0) for element in problem.ground] for cost in problem.costs or ()]
    return {
        "matroids": len(problem.matroids),
        "graph": problem.graph,
        "disjoint": problem.disjoint,
        "group": [place[element] for element in problem.ground],
        "labels": [shown(group.label) for group in groups],
        "lower": [group.lower for group in groups],
        "upper": [group.upper for group in groups],
        "base": [group.base for group in groups],
        "size": [group.size for group in groups],
        "costs": costs or None,
        "denominator": problem.denominator,
    }


def _infeasible(problem: BasesProblem, shortage: Shortage, graph: ExchangeGraph, rank: int) -> InfeasibleError:
    blamed, crowded = set(shortage.groups), set(shortage.elements)
    places = [index for index, element in enumerate(problem.ground) if element in crowded]
    proof = Proof(
        "no-fair-bases",
        problem.matroids,
        problem=_stated(problem),
        side=shortage.side,
        groups=[index for index, group in enumerate(problem.groups) if group in blamed],
        elements=places,
    )
    if not graph.trusted:
        proof.require_valid()
    labels = tuple(group.label for group in shortage.groups)
    member, unit = problem.terms
    who = f"the {member if len(labels) == 1 else plural(member)} {listed(labels)}"
    placed = sum(map(len, graph.sets))
    held = sum(group.base + sum(map(graph.uses.__getitem__, group.elements)) for group in blamed)
    if shortage.side == "lower":
        least = sum(group.lower for group in blamed)
        message = f"{who} must carry at least {counted(least, unit)} in all, but can get at most {held:,}"
    elif blamed:
        most = sum(group.upper or 0 for group in blamed)
        least = held + (rank - placed if held == most else 0)
        message = f"{who} may carry at most {counted(most, unit)} in all, but must take at least {least:,}"
    else:
        labels = tuple(dict.fromkeys(problem.names[index] for index in places))
        what = f"{len(problem.matroids)} disjoint {'bases' if problem.graph is None else 'spanning trees'}"
        message = f"{what} need {counted(rank, unit)}, but at most {placed:,} fit"
    return InfeasibleError(message, labels, proof)
