"""The forests of a graph."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Self

from decmin.matroids.interface.independent import IndependentSet, Memo
from decmin.matroids.interface.matroid import Matroid
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES
from decmin.tables.labels import encode
from decmin.tables.types import TableLike


class GraphicMatroid(Matroid):
    """The sets of edges without a cycle.

    The elements are row numbers, from 0, and `edges[row]` holds a row's two ends.

    Parameters
    ----------
    edges : table or graph
        The columns `u` and `v`, or a NetworkX graph. Directions and other columns play no part.

    Raises
    ------
    InputError
        If the table lacks a column or a label.

    Examples
    --------
    >>> triangle = GraphicMatroid([("a", "b"), ("b", "c"), ("c", "a")])
    >>> triangle.ground, triangle.rank(triangle.ground)
    ((0, 1, 2), 2)
    """

    def __init__(self, edges: TableLike) -> None:
        table = as_table(edges, EDGES)
        labels, (us, vs) = encode((table, "u"), (table, "v"))
        self._nodes = labels.tolist()
        self._ends = list(zip(us.tolist(), vs.tolist(), strict=True))
        self.ground = tuple(range(table.rows))

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The two ends of each row."""
        return [(self._nodes[u], self._nodes[v]) for u, v in self._ends]

    def rank(self, subset: Iterable[Hashable]) -> int:
        rows: frozenset[Any] = self._members(subset)
        leader: dict[int, int] = {}
        for row in rows:
            u, v = self._ends[row]
            u, v = _find(leader, u), _find(leader, v)
            if u != v:
                leader[u] = v
        return len(leader)

    def _independent_set(self) -> IndependentSet:
        return _Forest(self._ends, len(self._nodes))


class _Forest(IndependentSet):
    """Rooted trees. A memo contracts the edges that a search has seen, by pointing each node at one above it."""

    def __init__(self, ends: Sequence[tuple[int, int]], nodes: int) -> None:
        super().__init__()
        self._ends = ends
        self._parent, self._edge_up = list(range(nodes)), [-1] * nodes  # a root is its own parent
        self._leader: dict[int, int] = {}
        self._size = [1] * nodes

    def accepts(self, element: Any) -> bool:
        u, v = self._ends[element]
        return _find(self._leader, u) != _find(self._leader, v)

    def circuit(self, element: Any, memo: Memo) -> Iterable[Hashable]:
        # Climb from both ends in turn until the walks meet, so that the work is at most twice the cycle's length.
        parent = self._parent
        u, v = (_find(memo, end) for end in self._ends[element])
        if u == v:
            return ()
        walk, other = {u: 0}, {v: 0}
        while True:
            u = parent[u]
            if u in memo:
                u = _find(memo, u)
            if u in other:
                break
            if u not in walk:
                walk[u] = len(walk)
            u, v = v, u
            walk, other = other, walk
        below = list(walk)[: walk.get(u)] + list(other)[: other[u]]
        memo.update(dict.fromkeys(below, u))
        return list(map(self._edge_up.__getitem__, below))

    def add(self, element: Any) -> None:
        super().add(element)
        u, v = self._ends[element]
        small, large = _find(self._leader, u), _find(self._leader, v)
        if self._size[small] > self._size[large]:
            u, v = v, u
            small, large = large, small
        self._leader[small] = large
        self._size[large] += self._size[small]
        self._hang(u, v, element)

    def swap(self, element: Any, member: Any) -> None:
        super().swap(element, member)
        parent = self._parent
        cut = next(end for end in self._ends[member] if self._edge_up[end] == member)
        parent[cut] = cut
        # Climb from both ends in turn, to learn which of them is in the tree that has come loose.
        u, v = self._ends[element]
        above_u, above_v = u, v
        while above_u != cut:
            u, v = v, u
            above_u, above_v = above_v, parent[above_u]
        self._hang(u, v, element)

    def copy(self) -> Self:
        twin = super().copy()
        twin._parent, twin._edge_up = list(self._parent), list(self._edge_up)
        twin._leader, twin._size = dict(self._leader), list(self._size)
        return twin

    def _hang(self, node: int, below: int, edge: int) -> None:
        """Hang a whole tree by one of its nodes: the path from that node to the root turns over."""
        parent, edge_up = self._parent, self._edge_up
        while node != below:
            above, next_edge = parent[node], edge_up[node]
            parent[node], edge_up[node] = below, edge
            node, below = above, node
            edge = next_edge


def _find(leader: dict[int, int], node: int) -> int:
    """The end of the chain of pointers from `node`, which is then compressed."""
    top = node
    while top in leader:
        top = leader[top]
    while node != top:
        leader[node], node = top, leader[node]
    return top
