"""What shows that a flow is best, that there is none, or that it can be improved."""

from typing import NamedTuple, TypeAlias

import numpy as np

from decmin.core.exact import Array
from decmin.model.network import Flow


class Potential(NamedTuple):
    """Proves a `Cost`: an arc can rise only if `cost + values[tail] - values[head] >= 0`, and fall only if `<= 0`."""

    values: Array

    def copied(self, source: Array) -> "Potential":
        """The proof in which node `v` has the potential of `source[v]`."""
        return Potential(self.values[source])


class Levels(NamedTuple):
    """Proves a `Fair` whose arcs all have an end at rank 0.

    A node of rank `r` or `-r` has the potential of level `r`, with that sign. Level `r` is unit `counts[r - 1]` of
    something of size `sizes[r - 1]`. Levels increase, and level 0 lies below every unit.
    """

    ranks: Array
    counts: Array
    sizes: Array

    def copied(self, source: Array) -> "Levels":
        return self._replace(ranks=self.ranks[source])


class Rounds(NamedTuple):
    """Proves any `Fair`, by a vector of potentials that is compared lexicographically.

    Round `r` is about the value `counts[r] / sizes[r]`, and these values decrease. Node `nodes[i]` has the potential
    `values[i]` in round `rounds[i]`; all other potentials are 0.
    """

    counts: Array
    sizes: Array
    rounds: Array
    nodes: Array
    values: Array

    def copied(self, source: Array) -> "Rounds":
        by_node, entries = np.argsort(self.nodes, kind="stable"), np.bincount(self.nodes, minlength=len(source))
        lengths = entries[source]
        nodes = np.repeat(np.arange(len(source)), lengths)
        shift = np.cumsum(entries)[source] - np.cumsum(lengths)  # from a node's new entries to its source's old ones
        old = by_node[np.arange(len(nodes)) + shift[nodes]]
        return self._replace(rounds=self.rounds[old], nodes=nodes, values=self.values[old])


Proof: TypeAlias = Potential | Levels | Rounds | None


class Solution(NamedTuple):
    """A flow, and a proof for each of the first goals."""

    flow: Flow
    proofs: tuple[Proof, ...]


class Violation(NamedTuple):
    """Proves that there is no flow: these nodes get more than they can hold, or less than they need."""

    nodes: Array
    overloaded: bool


class Circuit(NamedTuple):
    """A circuit of the closed network, along which arc `arcs[i]` changes by `signs[i]`, 1 or -1."""

    arcs: Array
    signs: Array
