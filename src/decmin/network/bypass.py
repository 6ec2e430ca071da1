"""One goal on a network of nested groups, most of which hold too few pairs to bind.

Such a group is bypassed: its pairs go straight to its parent, and it takes the parent's potential afterwards.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array, constant, replaced, sums
from decmin.model.goals import Goal, Proof
from decmin.model.network import Flow, Network
from decmin.network.optimum import optimum


class Leaves(NamedTuple):
    """Groups that hold only pairs. Each passes their total on along one arc, about which no goal cares."""

    node: Array
    parent: Array
    arc: Array


def find_leaves(network: Network, pairs: int, counter: Array, curved: Array) -> Leaves:
    """The leaves of a network with the shape of `Choices`, whose goals are curved on these arcs."""
    tail, head = network.tail, network.head
    group_arcs = np.bincount(np.concatenate([tail[pairs:], head[pairs:]]), minlength=network.nodes)
    node = np.flatnonzero((counter < len(tail)) & (group_arcs == 1) & ~np.isin(counter, curved))
    arc = counter[node]
    return Leaves(node, np.where(tail[arc] == node, head[arc], tail[arc]), arc)


def optimum_past_leaves(network: Network, leaves: Leaves, goal: Goal, flow: Flow, earlier: Proof) -> tuple[Flow, Proof]:
    """What `optimum` returns, in whole numbers. No pair may carry less than 0."""
    if not len(leaves.node):
        return optimum(network, goal, flow, False, earlier)
    count, own = len(network.tail), network.arcs.at(leaves.arc)
    is_own = np.zeros(count, bool)
    is_own[leaves.arc] = True

    def held(values: Array) -> Array:
        """The total on the pairs of each leaf."""
        arcs = np.flatnonzero((values != 0) & ~is_own)
        ends = np.concatenate([network.tail[arcs], network.head[arcs]])
        return sums(ends, np.tile(values[arcs], 2), network.nodes)[leaves.node]

    lower, upper = network.arcs
    is_bounded = held(upper.absent.astype(np.int64)) == 0
    cannot_overfill = own.upper.absent | (is_bounded & (held(upper.values) <= own.upper.values))
    is_slack = cannot_overfill & (own.lower.absent | (own.lower.values <= held(lower.values)))
    kept = np.delete(np.arange(count), leaves.arc[is_slack])
    moved = _to_parents(leaves, is_slack, network.nodes)
    rest = network.on_arcs(kept)
    rest = replace(rest, tail=moved[rest.tail], head=moved[rest.head])
    found, proof = optimum(rest, goal.on_arcs(kept, count), rest.flow(flow.arcs[kept]), False, earlier)

    values = replaced(constant(0, count), kept, found.arcs)
    passed = held(values)
    # An empty group with room may have its parent's potential too, and no other makes a new pair in it dearer.
    like_parent = is_slack | ((passed == 0) & own.can_rise(passed))
    if proof is not None:
        proof = proof.copied(_to_parents(leaves, like_parent, network.nodes))
    return Flow(replaced(values, leaves.arc, passed), found.loads), proof


def _to_parents(leaves: Leaves, chosen: Array, nodes: int) -> Array:
    """For each node of the closed network, its parent if it is a chosen leaf, and otherwise itself."""
    target = np.arange(nodes + 1, dtype=np.int32)
    target[leaves.node[chosen]] = leaves.parent[chosen]
    return target
