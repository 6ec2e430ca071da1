"""What a goal's proof says about putting a first unit on an empty pair: below 0 it helps, and above 0 it harms."""

import numpy as np

from decmin.core.exact import Array, constant, signs
from decmin.model.goals import Cost, Goal, Levels, Potential, Proof, Rounds
from decmin.model.goals.vectors import PotentialVectors
from decmin.model.network import Network
from decmin.network import kernel


def pair_prices(network: Network, pairs: int, goal: Goal, proof: Proof) -> Array:
    """The prices of the network's first arcs, where those are not curved. Without a proof, they are the costs."""
    cost = goal.arcs[:pairs] if isinstance(goal, Cost) else constant(0, pairs)
    match proof:
        case Potential():
            potential = proof.values
        case Levels():
            potential = proof.ranks
        case Rounds():
            potential = _rank_vectors(proof, network.nodes)
        case None:
            return cost
    return kernel.reduced_costs(network.tail[:pairs], network.head[:pairs], cost, potential)


def _rank_vectors(proof: Rounds, nodes: int) -> Array:
    """Each node's place in the lexicographic order of the potentials."""
    counts = proof.values != 0
    proof = proof._replace(rounds=proof.rounds[counts], nodes=proof.nodes[counts], values=proof.values[counts])
    vectors = PotentialVectors(proof, nodes + 1)
    # Of two entries in different rounds, the earlier one decides by its sign.
    weight = signs(vectors.values) * (vectors.end - vectors.places)
    entry = _rank_pairs(weight, _rank(vectors.values))
    ranks, at = constant(0, nodes + 1), vectors.first
    while (goes_on := vectors.places[at] < vectors.end).any():
        ranks = _rank_pairs(ranks, entry[at])
        at = at + goes_on
    return ranks


def _rank(values: Array) -> Array:
    return np.searchsorted(np.unique(values), values)


def _rank_pairs(first: Array, ranks: Array) -> Array:
    """The order by `first`, and then by `ranks`."""
    return _rank(first * (ranks.max() + 1) + ranks)
