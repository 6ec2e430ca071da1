"""Complementary slackness: a proof checks a flow against one goal, and gives the box of all that goal's optima.

Each kind of proof yields, for every arc of the closed network, the sign of the reduced cost of raising it and of
lowering it. A negative sign where the bounds allow that move refutes the proof. A positive one closes the move.
"""

import numpy as np

from decmin.core.exact import Array, add, affine, constant, product, signs, subtract
from decmin.errors import CertificateError
from decmin.model.goals import Cost, Fair, Goal, Keep, Levels, Potential, Proof, Rounds
from decmin.model.network import Box, Flow, Network

_BARRED = np.int8(2)  # in place of a sign, where a bound forbids the move


def check_optimal(network: Network, goal: Goal, proof: Proof, flow: Flow, fractional: bool) -> None:
    """Raises unless the proof shows that a feasible flow is best for the goal."""
    if not _is_kept(goal, proof):
        _slopes(network.closed, goal, proof, flow.joined(), fractional)


def optima(network: Network, goal: Goal, proof: Proof, flow: Flow, fractional: bool) -> Network:
    """The network whose flows are the goal's optima. It makes the check of `check_optimal` on the way."""
    box, values = network.closed.arcs, flow.joined()
    chosen = np.zeros(len(values), bool)
    if not isinstance(goal, Cost):
        chosen[goal.arcs] = True
    if _is_kept(goal, proof):
        return network.within(box.capped(chosen, values, values))
    rise, fall = _slopes(network.closed, goal, proof, values, fractional)
    box = box.capped(fall == 1, lower=values).capped(rise == 1, upper=values)
    if isinstance(goal, Fair):  # each further unit costs more, so at most one is free
        step = 0 if fractional else 1
        if (free := chosen & (fall == 0)).any():
            box = box.capped(free, lower=subtract(values, constant(step, len(values))))
        if (free := chosen & (rise == 0)).any():
            box = box.capped(free, upper=add(values, constant(step, len(values))))
    elif isinstance(goal, Cost) and goal.free is not None:
        box = _up_to_kink(box, goal, values, rise == 0, fall == 0)
    return network.within(box)


def _is_kept(goal: Goal, proof: Proof) -> bool:
    return isinstance(goal, Keep) and proof is None


def _slopes(closed: Network, goal: Goal, proof: Proof, values: Array, fractional: bool) -> tuple[Array, Array]:
    """For each arc, the signs of the reduced costs of raising it and of lowering it. Raises if one is negative."""
    if isinstance(goal, Cost) and isinstance(proof, Potential):
        rise, fall = _by_potential(closed, goal, proof, values)
    elif isinstance(goal, Fair) and isinstance(proof, Levels | Rounds):
        loads = affine(values[goal.arcs], goal.direction, goal.offset)
        if isinstance(proof, Levels):
            rise, fall = _by_levels(closed, goal, proof, loads, fractional)
        else:
            rise, fall = _by_rounds(closed, goal, proof, loads, fractional)
    else:
        raise CertificateError(f"the proof of the goal {goal.name!r} is of the wrong kind")
    rise = (rise - _BARRED) * closed.arcs.can_rise(values) + _BARRED  # far faster than np.where on a ragged mask
    fall = (fall - _BARRED) * closed.arcs.can_fall(values) + _BARRED
    if np.minimum(rise, fall).min(initial=0) < 0:
        raise CertificateError(f"the proof does not show that the answer is best for the goal {goal.name!r}")
    return rise, fall


def _by_potential(closed: Network, goal: Cost, proof: Potential, values: Array) -> tuple[Array, Array]:
    cost = np.concatenate([goal.arcs, goal.loads])
    gain = subtract(proof.values.take(closed.tail), proof.values.take(closed.head))
    paid = signs(gain + cost)
    if goal.free is None:
        return paid, -paid
    above = np.concatenate([signs(values[: len(goal.free)] - goal.free), np.ones(len(goal.loads), np.int8)])
    return np.where(above >= 0, paid, signs(gain)), -np.where(above > 0, paid, signs(gain))


def _up_to_kink(box: Box, goal: Cost, values: Array, rises: Array, falls: Array) -> Box:
    """A move that costs nothing stays so only until the arc's cost changes."""
    assert goal.free is not None
    kink = np.concatenate([goal.free, constant(0, len(goal.loads))])
    bent = np.concatenate([goal.arcs != 0, np.zeros(len(goal.loads), bool)])
    box = box.capped(bent & rises & (values < kink) & box.can_rise(kink), upper=kink)
    return box.capped(bent & falls & (values > kink) & box.can_fall(kink), lower=kink)


def _compared(counts: Array, sizes: Array, other_counts: Array, other_sizes: Array) -> Array:
    """The sign of `counts / sizes - other_counts / other_sizes`."""
    return signs(product(counts, other_sizes) - product(other_counts, sizes))


def _sizes(goal: Fair) -> Array:
    return constant(1, len(goal.arcs)) if goal.size is None else goal.size


def _with_fair_arcs(plain: Array, goal: Fair, up: Array, down: Array) -> tuple[Array, Array]:
    """The signs for all arcs, from those of raising a plain arc, and of raising and lowering each fair value."""
    rise, fall = plain, -plain
    rise[goal.arcs], fall[goal.arcs] = (up, down) if goal.direction > 0 else (down, up)
    return rise, fall


def _by_levels(closed: Network, goal: Fair, proof: Levels, loads: Array, fractional: bool) -> tuple[Array, Array]:
    def order(counts: Array, sizes: Array, levels: Array | slice) -> Array:
        """The sign of each unit's place against a level's. Among equal values the larger size comes first."""
        sign = _compared(counts, sizes, proof.counts[levels], proof.sizes[levels])
        return sign if fractional else np.where(sign == 0, signs(proof.sizes[levels] - sizes), sign)

    if (order(proof.counts[1:], proof.sizes[1:], slice(-1)) <= 0).any():
        raise CertificateError(f"the levels of the goal {goal.name!r} do not increase")
    at_tail, at_head = proof.ranks.take(closed.tail), proof.ranks.take(closed.head)
    fair_tail, fair_head = at_tail[goal.arcs], at_head[goal.arcs]
    if np.logical_and(fair_tail, fair_head).any():
        raise CertificateError(f"a fair arc of the goal {goal.name!r} has no end at rank 0")
    rank = goal.direction * (fair_head - fair_tail)
    up, down = np.ones(len(rank), np.int8), np.full(len(rank), -1, np.int8)
    raised = np.flatnonzero(rank > 0)
    loads, sizes, level = loads[raised], _sizes(goal)[raised], rank[raised] - 1
    up[raised], down[raised] = order(loads if fractional else loads + 1, sizes, level), -order(loads, sizes, level)
    return _with_fair_arcs(signs(at_tail - at_head), goal, up, down)


def _by_rounds(closed: Network, goal: Fair, proof: Rounds, loads: Array, fractional: bool) -> tuple[Array, Array]:
    """Vectors are indexed by places: round `r` has place `2r + 1`, and values between two rounds the place between.

    A whole unit `k` costs 1 at the place of `k / size`, and with sizes also -1 at the place of `(k - 1) / size`.
    A fractional rise costs something before the rounds of its value, and a fall gains something only after them.
    """
    drop = _compared(proof.counts[:-1], proof.sizes[:-1], proof.counts[1:], proof.sizes[1:])
    if (drop < (0 if fractional else 1)).any():
        raise CertificateError(f"the rounds of the goal {goal.name!r} do not decrease")
    vectors, sizes = _Vectors(proof, closed.nodes), _sizes(goal)
    tail, head = (closed.tail, closed.head)[:: goal.direction]
    tail, head = tail[goal.arcs], head[goal.arcs]

    def place(counts: Array) -> Array:
        return _rounds_above(proof, counts, sizes, 1) + _rounds_above(proof, counts, sizes, 0)

    if fractional:
        next_unit = [(2 * _rounds_above(proof, loads, sizes, 1), 1)]
        last_unit = [(2 * _rounds_above(proof, loads, sizes, 0), 1)]
    else:
        here = place(loads)
        next_unit, last_unit = [(place(loads + 1), 1)], [(here, 1)]
        if goal.size is not None:
            next_unit.append((here, -1))
            last_unit.append((place(loads - 1), -1))
    plain = np.zeros(len(closed.tail), np.int8)
    others = np.ones(len(plain), bool)
    others[goal.arcs] = False
    plain[others] = vectors.leading_sign(closed.tail[others], closed.head[others], [])
    up, down = vectors.leading_sign(tail, head, next_unit), -vectors.leading_sign(tail, head, last_unit)
    return _with_fair_arcs(plain, goal, up, down)


def _rounds_above(proof: Rounds, counts: Array, sizes: Array, least_sign: int) -> Array:
    """How many rounds have a value above (`least_sign` 1) or not below (0) each of `counts / sizes`."""
    if (proof.sizes == 1).all() and (sizes == 1).all():
        return np.searchsorted(-proof.counts, -counts, side="left" if least_sign else "right")
    found, rounds = np.zeros(len(counts), np.int64), len(proof.counts)
    for bit in reversed(range(rounds.bit_length())):
        trial = np.minimum(found + (1 << bit), rounds)
        above = _compared(proof.counts[trial - 1], proof.sizes[trial - 1], counts, sizes) >= least_sign
        found = np.where(above, trial, found)
    return found


class _Vectors:
    """Each node's potential as a list of (place, value), closed by an entry at a place beyond all others."""

    def __init__(self, proof: Rounds, nodes: int) -> None:
        self.end = 2 * len(proof.counts) + 1
        owners = np.concatenate([proof.nodes, np.arange(nodes)])
        keys = owners * (self.end + 1) + np.concatenate(
            [2 * proof.rounds.astype(np.int64) + 1, np.full(nodes, self.end)]
        )
        order = np.argsort(keys)
        keys = keys[order]
        if (keys[1:] == keys[:-1]).any():
            raise CertificateError("a node has two potentials in one round")
        self.places = keys % (self.end + 1)
        self.values = np.concatenate([proof.values, np.zeros(nodes, np.int64)])[order]
        self.first = np.searchsorted(keys, np.arange(nodes) * (self.end + 1))

    def leading_sign(self, tail: Array, head: Array, costs: list[tuple[Array, int]]) -> Array:
        """The sign of the first entry that is not 0 in `cost + potential(tail) - potential(head)`, for each arc."""
        result, arcs = np.zeros(len(tail), np.int8), np.arange(len(tail))
        at_tail, at_head, used = self.first[tail], self.first[head], np.zeros(len(tail), np.int64)
        cost_places = np.stack([*(places for places, _ in costs), np.full(len(tail), self.end)])
        cost_values = np.array([*(value for _, value in costs), 0])
        while len(arcs):
            places = self.places[at_tail], self.places[at_head], cost_places[used, arcs]
            place = np.minimum(np.minimum(places[0], places[1]), places[2])
            from_tail, from_head, from_cost = (one == place for one in places)
            entry = self.values[at_tail] * from_tail - self.values[at_head] * from_head + cost_values[used] * from_cost
            result[arcs] = signs(entry)
            go_on = np.flatnonzero((entry == 0) & (place < self.end))
            at_tail, at_head, used = (
                (at_tail + from_tail)[go_on],
                (at_head + from_head)[go_on],
                (used + from_cost)[go_on],
            )
            arcs = arcs[go_on]
        return result
