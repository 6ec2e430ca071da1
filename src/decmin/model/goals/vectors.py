"""The potentials of a proof by rounds, as sparse vectors that are compared lexicographically."""

import numpy as np

from decmin.core.exact import Array, signs
from decmin.errors import CertificateError
from decmin.model.goals.proofs import Rounds


class PotentialVectors:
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
