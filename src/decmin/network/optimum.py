"""One goal on one network."""

from collections.abc import Callable, Mapping
from typing import Any

from decmin.certify.networks.slackness import check_optimal
from decmin.errors import CertificateError
from decmin.model.goals import Cost, Fair, Goal, Keep, Proof
from decmin.model.network import Flow, Network
from decmin.network.cheapest import cheapest
from decmin.network.fair import fairest
from decmin.network.finite import Finite, first_reach, touches

# For each kind of goal, its optimum on a finite network, whole or fractional, with the proof.
OPTIMIZERS: Mapping[type[Goal], Callable[[Finite, Any, bool, Any], tuple[Flow, Proof]]] = {
    Fair: lambda network, goal, fractional, earlier: fairest(network, goal, fractional),
    Cost: lambda network, goal, fractional, earlier: cheapest(network, goal, earlier),
    Keep: lambda network, goal, fractional, earlier: (Flow(network.flow, network.load), None),
}


def optimum(network: Network, goal: Goal, flow: Flow, fractional: bool, earlier: Proof = None) -> tuple[Flow, Proof]:
    """Solves with made-up bounds for the absent ones, and widens those until the proof holds without them.

    If the flow was the optimum before the network gained some arcs, its `earlier` proof can save time. Raises
    `NoFlowError`.
    """
    reach = first_reach(network, flow) + goal.shift
    while True:
        finite = Finite.of(network, flow, reach)
        found, proof = OPTIMIZERS[type(goal)](finite, goal, fractional, earlier)
        try:
            if touches(network, found, reach):
                check_optimal(network, goal, proof, found, fractional)
        except CertificateError:
            reach = max(reach, 2**20) ** 2
        else:
            return found, proof
