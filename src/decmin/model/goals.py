"""Goals and their proofs.

The optima of a goal are again the flows of a network, with tighter bounds, so goals compose in any order. A proof is
a potential on the closed network. It shows which arcs could not rise or fall without harm, and so gives those bounds.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from decmin.core.exact import Array, affine
from decmin.model.network import Flow


@dataclass(frozen=True)
class Fair:
    """Make `(direction * flow + offset) / size` dec-min on some arcs of the closed network."""

    name: str
    arcs: Array
    size: Array | None = None  # positive whole numbers; None if all are equal
    offset: Array | None = None
    direction: int = 1

    @staticmethod
    def of(name: str, arcs: Array, size: Array | None, offset: Array | None, objective: str) -> "Fair":
        """The goal for the loads `flow + offset`. To make them inc-max is to make their negatives dec-min."""
        direction = 1 if objective == "dec-min" else -1
        if size is not None and (size == size[:1]).all():
            size = None
        return Fair(name, arcs, size, None if offset is None else affine(offset, direction), direction)

    def values(self, flow: Flow) -> Array:
        """`direction * flow + offset` on the goal's arcs."""
        return affine(flow.at(self.arcs), self.direction, self.offset)


@dataclass(frozen=True)
class Cost:
    """Minimize the total cost. Where there is `free`, an arc pays only for its flow above that amount."""

    name: str
    arcs: Array  # whole numbers, one for each arc
    loads: Array  # and one for each node
    free: Array | None = None  # one for each arc, and then no cost is negative


@dataclass(frozen=True)
class Keep:
    """Leave these arcs of the closed network as they are, because a lottery has drawn their values."""

    name: str
    arcs: Array


Goal: TypeAlias = Fair | Cost | Keep


class Potential(NamedTuple):
    """Proves a `Cost`: an arc can rise only if `cost + values[tail] - values[head] >= 0`, and fall only if `<= 0`."""

    values: Array


class Levels(NamedTuple):
    """Proves a `Fair` whose arcs all have an end at rank 0.

    A node of rank `r` or `-r` has the potential of level `r`, with that sign. Level `r` is unit `counts[r - 1]` of
    something of size `sizes[r - 1]`. Levels increase, and level 0 lies below every unit.
    """

    ranks: Array
    counts: Array
    sizes: Array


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
