"""The checker of submodular flows. It calls the user's functions, and solves nothing.

Near one point, a base polyhedron is a network: an *exchange* arc `u -> v` moves supply from `u` to `v`, and exists
unless a tight set holds `u` without `v`. So the flow is checked as an ordinary one, on a network with those arcs added.
A bare function can only be sampled, so the check takes on trust that it is as convex as its author said.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from decmin.certify.envelope import reading, require
from decmin.certify.fields import Fields, read_subset
from decmin.certify.networks.claims import check_circuit, check_endless, shortfall
from decmin.certify.networks.document import STATUSES
from decmin.certify.networks.evidence import read_proof
from decmin.certify.networks.slackness import optima
from decmin.certify.polyhedra.rules import Function, Rules, Subset
from decmin.core.exact import Array, Number, add, constant, exact_array, simplest, subtract
from decmin.errors import CertificateError
from decmin.model.goals import Circuit, Cost, Fair, Potential, Proof, Violation
from decmin.model.network import Box, Network

Curve: TypeAlias = Callable[[int], Number]
PointFunction: TypeAlias = Callable[[tuple[Any, ...]], Any]  # an exact number, or infinity
Pair: TypeAlias = tuple[int, int]

HORIZON = 2**64  # a function is followed to this multiple of the problem's largest number


@dataclass(frozen=True)
class Convex:
    """Minimize a linear cost on the closed network, plus convex curves on some arcs, plus the boundary's functions."""

    name: str
    slopes: Sequence[Number]
    curves: Mapping[int, Curve]

    def at(self, arc: int, flow: Any) -> Number:
        return self.slopes[arc] * flow + (self.curves[arc](flow) if arc in self.curves else 0)  # type: ignore[no-any-return]

    def flat_end(self, arc: int, flow: Any, gain: Number, sign: int, bound: Any) -> Any:
        """How far toward a bound the arc's cost, plus `gain` for each unit, stays at its minimum."""
        here = self.at(arc, flow)
        limit = HORIZON * (1 + abs(flow)) if isinstance(bound, float) else sign * (bound - flow)
        step = longest(lambda step: self.at(arc, flow + sign * step) + sign * step * gain <= here, limit)
        return bound if step == limit else flow + sign * step


Goal: TypeAlias = Fair | Cost | Convex


class Definition(NamedTuple):
    """The supplies of the nodes `places` are a point that obeys `rules`, or else one where `function` is finite.

    A bare function does not know its own `total`, and means nothing at any other. `bounds` is the polyhedron as one
    function, which only an unbounded answer needs.
    """

    places: Sequence[int]
    rules: Rules | None
    function: PointFunction | None
    total: Number | None
    bounds: Function | None = None


def longest(holds: Callable[[int], bool], limit: int) -> int:
    """The largest step up to `limit` that passes a test which all shorter steps pass too."""
    low, high = 0, 1
    while high <= limit and holds(high):
        low, high = high, 2 * high
    high = min(high, limit + 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def exchanged(point: Sequence[Any], down: int, up: int, amount: Number = 1) -> tuple[Any, ...]:
    moved = list(point)
    moved[down] -= amount
    moved[up] += amount
    return tuple(moved)


def supplied(network: Network, supplies: Sequence[Number]) -> Network:
    """The network with the boundary's supplies added to its own. The hub's follows from the others."""
    return replace(network, supply=add(network.supply, exact_array(supplies[: network.nodes])))


def with_exchanges(closed: Network, pairs: Sequence[Pair]) -> Network:
    """A closed network with a further, unbounded arc for each exchange."""
    tail, head = np.array(pairs, np.int32).reshape(-1, 2).T
    return replace(
        closed,
        tail=np.concatenate([closed.tail, tail]),
        head=np.concatenate([closed.head, head]),
        arcs=Box.joined(closed.arcs, Box.repeated(0, None, len(pairs))),
    )


def padded(goal: Goal, network: Network) -> Fair | Cost:
    """A goal on a network that `with_exchanges` made. Of a convex one, the linear part."""
    if isinstance(goal, Fair):
        return goal

    def filled(values: Array) -> Array:
        return np.concatenate([values, constant(0, len(network.tail) - len(values))])

    nothing = constant(0, network.nodes)
    if isinstance(goal, Convex):
        scale = math.lcm(*(slope.denominator for slope in goal.slopes))
        return Cost(goal.name, filled(exact_array(slope * scale for slope in goal.slopes)), nothing)
    slopes = filled(np.concatenate([goal.arcs, goal.loads]))
    return Cost(goal.name, slopes, nothing, None if goal.free is None else filled(goal.free))


def exchanges(
    places: Sequence[int], point: Sequence[Number], tight: Sequence[Subset] | None, function: PointFunction | None
) -> dict[Pair, Number]:
    """The cost of each exchange that no tight set blocks. Without sets, the function alone tells which there are."""
    reach = [frozenset(range(len(places)))] * len(places)
    for subset in tight or ():
        for s in subset:
            reach[s] &= subset
    pairs = [(down, up) for down, up in permutations(range(len(places)), 2) if up in reach[down]]
    if function is None:
        return {(places[down], places[up]): 0 for down, up in pairs}
    here = function(tuple(point))
    require(here != math.inf, "the function is infinite at the supplies")
    values = (((places[down], places[up]), function(exchanged(point, down, up))) for down, up in pairs)
    return {pair: value - here for pair, value in values if value != math.inf}


class Neighbourhood:
    """The network around one flow, with the exchanges as its last arcs. Each proof narrows it to a goal's optima."""

    def __init__(self, closed: Network, flow: Array, costs: Mapping[Pair, Number], fractional: bool) -> None:
        self.costs, self.fractional, self.count = costs, fractional, len(flow)
        self.network = with_exchanges(closed, list(costs))
        self.flow = self.network.flow(np.concatenate([flow, constant(0, len(costs))]))

    def narrow(self, goal: Goal, proof: Proof) -> None:
        """Raises `CertificateError` unless the proof shows that the flow is best for the goal."""
        if isinstance(proof, Potential):
            proof = Potential(np.concatenate([proof.values, constant(0, 1)]))
        if isinstance(goal, Convex):
            assert isinstance(proof, Potential)
            self._narrow_convex(goal, subtract(proof.values[self.network.tail], proof.values[self.network.head]))
        else:
            self.network = optima(self.network, padded(goal, self.network), proof, self.flow, self.fractional)

    def _narrow_convex(self, goal: Convex, gains: Array) -> None:
        box, values = self.network.arcs, self.flow.arcs
        can_rise, can_fall = box.can_rise(values), box.can_fall(values)
        rise = add(exact_array([*goal.slopes, *self.costs.values()]), gains).astype(object)
        fall = -rise
        ends = [values.astype(object), values.astype(object)]
        for arc in goal.curves:
            flow, gain = (array[arc : arc + 1].tolist()[0] for array in (values, gains))
            for sign, slope, possible, side, end in zip(
                (-1, 1), (fall, rise), (can_fall, can_rise), box, ends, strict=True
            ):
                if possible[arc]:
                    slope[arc] = goal.at(arc, flow + sign) - goal.at(arc, flow) + sign * gain
                    if slope[arc] == 0:
                        bound = sign * math.inf if side.absent[arc] else int(side.values[arc])
                        if (last := goal.flat_end(arc, flow, gain, sign, bound)) != bound:
                            slope[arc], end[arc] = 1, last
        require(
            not ((can_rise & (rise < 0)) | (can_fall & (fall < 0))).any(),
            f"the potentials do not show that the answer is best for the goal {goal.name!r}",
        )
        lower, upper = (exact_array(end.tolist()) for end in ends)
        box = box.capped(can_fall & (fall > 0), lower=lower).capped(can_rise & (rise > 0), upper=upper)
        self.network = replace(self.network, arcs=box)


def total_cost(goal: Convex, flow: Sequence[Number], supplies: Sequence[Number], parts: Sequence[Any]) -> Number:
    """The value of a convex goal. Each of the parts has `places` and a `function`."""
    boundary = (part.function(tuple(supplies[node] for node in part.places)) for part in parts if part.function)
    return simplest(sum(map(goal.at, range(len(flow)), flow)) + sum(boundary))


def check_base_flow(
    certificate: Mapping[str, Any],
    network: Network,
    goals: Sequence[Goal],
    parts: Sequence[Definition],
    fractional: bool,
) -> bool:
    """Check a status: "optimal", "infeasible", "unbounded", or "improvable" for a given flow that costs more."""
    with reading(certificate, "base-flow", *STATUSES):
        data = Fields(certificate, "certificate", not fractional)
        status = data.choice("status", STATUSES)
        supplies = _supplies(data, network, parts)
        costs: dict[Pair, Number] = {}
        for part, entry in zip(parts, certificate["parts"], strict=True):
            point = [supplies[node] for node in part.places]
            tight = None if part.rules is None else [read_subset(cells, len(point)) for cells in entry["tight"]]
            if part.rules is not None:
                part.rules.check(point, tight or [], entry["evidence"])
            costs |= exchanges(part.places, point, tight, part.function)
        if status == "infeasible":
            inside = read_subset(certificate["violated"], network.nodes + 1)
            require(all(up in inside for down, up in costs if down in inside), "the set could supply less")
            missing = shortfall(supplied(network, supplies), violation(network, inside))
            require(missing > 0, "the arcs can carry what the set must supply")
            return True
        flow = _flow(data, network, supplies)
        if status == "improvable":
            others = _supplies(given := data.part("given"), network, parts)
            if not isinstance(goal := goals[0], Convex):
                raise CertificateError("the goal is not a cost")
            before = total_cost(goal, _flow(given, network, others).tolist(), others, parts)
            require(total_cost(goal, flow.tolist(), supplies, parts) < before, "the new flow is no cheaper")
            return True
        near = Neighbourhood(supplied(network, supplies).closed, flow, costs, fractional)
        entries, names = data.items("proofs")
        require(len(names) == len(goals) if status == "optimal" else len(names) < len(goals), "a goal has no proof")
        for goal, entry in zip(goals, map(entries.part, names), strict=False):
            near.narrow(goal, _proof_of(entry, goal, network.nodes + 1))
        if status == "unbounded":
            _check_unbounded(data, near, goals[: len(names) + 1], parts, certificate["parts"])
    return True


def violation(network: Network, inside: Subset) -> Violation:
    """Overloaded nodes of the closed network, as nodes of the network itself."""
    overloaded = network.nodes not in inside
    nodes = inside if overloaded else frozenset(range(network.nodes)) - inside
    return Violation(np.array(sorted(nodes), np.int32), overloaded)


def check_cover(certificate: Mapping[str, Any], arcs: Sequence[Pair], need: Function, full: bool) -> bool:
    """Check that some arcs cover an intersecting supermodular function, and that a family of sets needs as many.

    Only for a `full` function can a few of its values confirm the closures that the certificate states.
    """
    with reading(certificate, "cover", "optimal", "infeasible"):
        chosen = read_subset(certificate["chosen"], len(arcs))

        def entering(subset: Subset) -> set[int]:
            return {arc for arc, (tail, head) in enumerate(arcs) if head in subset and tail not in subset}

        def lack(subset: Subset) -> Any:
            value = need.value(subset)
            return value if value == -math.inf else value - len(entering(subset) & chosen)

        family = [read_subset(cells, need.count) for cells in certificate["family"]]
        if certificate["status"] == "infeasible":
            require(any(need.value(one) > len(entering(one)) for one in family), "enough arcs enter the set")
            return True
        left, zero, needs = replace(need, least=lack), [0] * need.count, need.needs(certificate if full else {})
        for s, proof in zip(range(need.count), certificate["bounds"], strict=True):
            most = left.most(zero, frozenset([s]), range(s + 1, need.count), proof, needs)
            require(most <= 0, "the arcs are not shown to cover the function")
        spare = sum(len(entering(one)) - need.value(one) for one in family)
        require(len(set().union(*map(entering, family))) - spare == len(chosen), "the family needs fewer arcs")
    return True


def _supplies(data: Fields, network: Network, parts: Sequence[Definition]) -> list[Number]:
    supplies: list[Number] = data.numbers("supplies", network.nodes + 1).tolist()
    free = {node for part in parts for node in part.places}
    require(not any(supplies[node] for node in set(range(len(supplies))) - free), "a node has a supply of its own")
    for part in parts:
        supply = sum(supplies[node] for node in part.places)
        require(part.rules is not None or supply == part.total, "the supplies do not have the function's total")
    return supplies


def _flow(data: Fields, network: Network, supplies: Sequence[Number]) -> Array:
    flow = supplied(network, supplies).flow(data.numbers("flow", len(network.tail))).joined()
    require(not network.closed.arcs.excludes(flow).any(), "the flow breaks a bound, or does not meet the supplies")
    return flow


def _proof_of(data: Fields, goal: Goal, nodes: int) -> Proof:
    data.whole = False
    return Potential(data.numbers("values", nodes)) if isinstance(goal, Convex) else read_proof(data, nodes)


def _check_unbounded(
    data: Fields, near: Neighbourhood, goals: Sequence[Goal], parts: Sequence[Definition], entries: Sequence[Any]
) -> None:
    """The circuit improves the last goal. Once a convex goal counts, it must stay clear of curves and functions."""
    convex = [goal for goal in goals if isinstance(goal, Convex)]
    endless: set[Pair] = set()
    for part, entry in zip(parts, entries, strict=True):
        if part.bounds is not None and not (convex and part.function):
            needs = part.bounds.needs(entry)
            endless.update((part.places[down], part.places[up]) for down, own in enumerate(needs) for up in own)
    arcs = data.places("arcs", None, near.count).tolist()
    signs = data.places("signs", len(arcs), 2, -1).tolist()
    pairs = [(down, up) for down, up in data.get("exchanges", list)]
    require(endless.issuperset(pairs), "an exchange of the circuit has a limit")
    require(not any(arc in goal.curves for goal in convex for arc in arcs), "the circuit passes through a curve")
    places = {pair: near.count + place for place, pair in enumerate(near.costs)}
    circuit = Circuit(np.array(arcs + [places[pair] for pair in pairs], int), np.array(signs + [1] * len(pairs), int))
    check_circuit(near.network.closed, circuit)
    check_endless(near.network, padded(goals[-1], near.network), circuit)
