"""The goal of a least total cost."""

from dataclasses import dataclass, replace

import numpy as np

from decmin.core.exact import Array, constant, signs, subtract
from decmin.model.goals.goal import Goal, Ray
from decmin.model.goals.proofs import Potential, Proof
from decmin.model.network import Box, Network


@dataclass(frozen=True)
class Cost(Goal):
    """Minimize the total cost. Where there is `free`, an arc pays only for its flow above that amount."""

    arcs: Array  # whole numbers, one for each arc
    loads: Array  # and one for each node
    free: Array | None = None  # one for each arc, and then no cost is negative

    def slopes(self, closed: Network, proof: Proof, values: Array, fractional: bool) -> tuple[Array, Array]:
        if not isinstance(proof, Potential):
            raise self.wrong_proof()
        gain = subtract(proof.values.take(closed.tail), proof.values.take(closed.head))
        paid = signs(gain + np.concatenate([self.arcs, self.loads]))
        if self.free is None:
            return paid, -paid
        above = np.concatenate([signs(values[: len(self.free)] - self.free), np.ones(len(self.loads), np.int8)])
        return np.where(above >= 0, paid, signs(gain)), -np.where(above > 0, paid, signs(gain))

    @property
    def curved_arcs(self) -> Array:
        return constant(0, 0) if self.free is None else np.flatnonzero(self.free)

    def on_arcs(self, kept: Array, arcs: int) -> "Cost":
        return replace(self, arcs=self.arcs[kept], free=None if self.free is None else self.free[kept])

    def limit_free_moves(self, box: Box, values: Array, rises: Array, falls: Array, fractional: bool) -> Box:
        """A move that costs nothing stays so only until the arc's cost changes."""
        if self.free is None:
            return box
        kink = np.concatenate([self.free, constant(0, len(self.loads))])
        bent = np.concatenate([self.arcs != 0, np.zeros(len(self.loads), bool)])
        box = box.capped(bent & rises & (values < kink) & box.can_rise(kink), upper=kink)
        return box.capped(bent & falls & (values > kink) & box.can_fall(kink), lower=kink)

    def ray(self, arcs: int) -> Ray | None:
        if self.free is not None:
            return None
        return Ray(np.concatenate([self.arcs, self.loads]), np.ones(arcs, bool), np.ones(arcs, bool))
