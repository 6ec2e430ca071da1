"""Path reversal and cuts in an oriented multigraph. Numbers are int64 arrays, and nodes are int32 arrays."""

from collections.abc import Callable
from typing import TypeAlias

from decmin.core.exact import Array

_Check: TypeAlias = Callable[..., None]
# An amount; and if it is below the limit, one side of the cut that stops it, and whether the cut's arcs enter it.
_Outcome: TypeAlias = tuple[int, Array, bool]

def trails(nodes: int, tail: Array, head: Array, check: _Check, /) -> Array:
    """1 for each edge that points at its head, so that each node's in-degree and out-degree differ by at most 1."""

def reversals(nodes: int, tail: Array, head: Array, check: _Check, /) -> Array:
    """1 for each arc to reverse, so that the digraph is strongly connected if any orientation of it is."""

class Cuts:
    """A digraph that is to keep `outward` arc-disjoint paths from `root` to each terminal, and `inward` paths back.

    Of edge `e`, `along[e]` copies point at its head and `against[e]` at its tail. After an error it is of no more use.
    """

    def __init__(
        self,
        nodes: int,
        tail: Array,
        head: Array,
        along: Array,
        against: Array,
        root: int,
        outward: int,
        inward: int,
        check: _Check,
        /,
    ) -> None: ...
    def values(self) -> Array:
        """The present `along`."""
    def add(self, edge: int, copies: int, /) -> None:
        """Change the number of copies that point at the edge's head."""
    def reach(self, node: int, inward: bool, /) -> Array:
        """The nodes that this one reaches, or those that reach it, nearest first."""
    def push(self, source: int, sink: int, limit: int, keep: bool, /) -> _Outcome:
        """Count arc-disjoint paths, and with `keep` reverse them."""
    def pull(self, extra: Array, sink: int, limit: int, /) -> _Outcome:
        """Count arc-disjoint paths from the root, as if it had `extra[v]` more arcs to each node `v`."""
    def exchange(self, giver: int, taker: int, limit: int, keep: bool, /) -> _Outcome:
        """The in-degree that can pass between two terminals with no loss of connectivity. With `keep` it does."""
    def missing(self, terminals: Array, /) -> Array:
        """For each node, new arcs from the root that would give all terminals their `outward` paths."""
    def trade(self, terminals: Array, excess: Array, /) -> Array:
        """Pass in-degree from positive to negative excess while that is possible, and return what is left."""
    def spread(self, terminals: Array, signs: Array, sign: int, /) -> Array:
        """The signs, after `sign` has spread to each terminal that could trade with one that has it. Nothing moves."""
    def walls(self, terminals: Array, excess: Array, /) -> tuple[Array, Array, Array, Array]:
        """The tight sets that show that no trade is possible: their nodes, sizes, directions and runs."""
    def links(self, rank: Array, inward: bool, /) -> tuple[Array, Array, Array]:
        """The fields of `Links`, for a strong digraph whose upper ranks have their least in-degree, or out-degree."""
