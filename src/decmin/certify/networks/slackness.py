"""Complementary slackness: a proof checks a flow against one goal, and gives the box of all that goal's optima."""

import numpy as np

from decmin.core.exact import Array
from decmin.errors import CertificateError
from decmin.model.goals import Goal, Proof
from decmin.model.network import Flow, Network

_BARRED = np.int8(2)  # in place of a sign, where a bound forbids the move


def check_optimal(network: Network, goal: Goal, proof: Proof, flow: Flow, fractional: bool) -> None:
    """Raises unless the proof shows that a feasible flow is best for the goal."""
    _checked_slopes(network.closed, goal, proof, flow.joined(), fractional)


def optima(network: Network, goal: Goal, proof: Proof, flow: Flow, fractional: bool) -> Network:
    """The network whose flows are the goal's optima. It makes the check of `check_optimal` on the way."""
    values = flow.joined()
    rise, fall = _checked_slopes(network.closed, goal, proof, values, fractional)
    box = network.closed.arcs.capped(fall == 1, lower=values).capped(rise == 1, upper=values)
    return network.within(goal.limit_free_moves(box, values, rise == 0, fall == 0, fractional))


def _checked_slopes(closed: Network, goal: Goal, proof: Proof, values: Array, fractional: bool) -> tuple[Array, Array]:
    rise, fall = goal.slopes(closed, proof, values, fractional)
    rise = (rise - _BARRED) * closed.arcs.can_rise(values) + _BARRED  # far faster than np.where on a ragged mask
    fall = (fall - _BARRED) * closed.arcs.can_fall(values) + _BARRED
    if np.minimum(rise, fall).min(initial=0) < 0:
        raise CertificateError(f"the proof does not show that the answer is best for the goal {goal.name!r}")
    return rise, fall
