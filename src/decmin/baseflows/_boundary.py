"""The supplies of a submodular flow: their present point, their face, and what is known of their limits.

Asking a polyhedron is dear, so every set that ever blocked a move is kept as a *wall*, with its slack. Searches assume
that any exchange is possible which no wall forbids, and ask only about the exchanges that they then want to use.
Sets of nodes are bit masks here.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from decmin._control import Control
from decmin._exact import Number, simplest
from decmin.certify.baseflows import PointFunction, exchanged, longest
from decmin.polyhedra._operations import Affine, Box
from decmin.polyhedra._rings import Subset
from decmin.polyhedra._split import inconsistent
from decmin.polyhedra.oracle import Oracle, Value, minus

_WALLS_PER_NODE = 8


@dataclass(frozen=True)
class Part:
    """Nodes whose supplies form a member of `oracle`, or without one, a point where `function` is finite.

    Element `s` is node `places[s]`. A convex goal counts `function` as a cost. `start` is some allowed point, and is
    needed where there is no oracle.
    """

    places: Sequence[int]
    oracle: Oracle | None
    function: PointFunction | None = None
    start: Sequence[int] | None = None


def bits(mask: int) -> Iterator[int]:
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def mask_of(nodes: Iterable[int]) -> int:
    return sum(1 << node for node in nodes)


class Boundary:
    """The face is a `rank` for each node: within a part, the nodes up to any rank form a tight set."""

    def __init__(self, parts: Sequence[Part], nodes: int, control: Control) -> None:
        self.parts, self.control = parts, control
        self.point: list[Number] = [0] * nodes
        self.home: dict[int, tuple[int, int]] = {}  # each node's part and element
        for index, part in enumerate(parts):
            start = part.oracle.member(control) if part.oracle and part.start is None else part.start
            for element, (node, value) in enumerate(zip(part.places, start or (), strict=True)):
                self.home[node], self.point[node] = (index, element), value
        self.searched = [part.oracle is not None and _is_searched(part.oracle) for part in parts]
        self.prices: Sequence[Number] | None = None  # once set, functions must stay at their minimum under these
        self.rank = [0] * nodes
        self.block, self._below = [0] * nodes, [0] * nodes
        self._walls: dict[int, Number] = {}
        self._reach: dict[int, int] = {}
        self.arrange([0] * nodes)

    def arrange(self, potential: Sequence[Number]) -> None:
        """Allow exchanges only at equal rank and potential. The sets that this makes prefixes must be tight."""
        for part in self.parts:
            groups: defaultdict[Hashable, list[int]] = defaultdict(list)
            for node in sorted(part.places, key=lambda node: (self.rank[node], potential[node])):
                groups[self.rank[node], potential[node]].append(node)
            below = 0
            for nodes in groups.values():
                block = mask_of(nodes)
                for node in nodes:
                    self.block[node], self._below[node] = block, below
                self._learn(below := below | block, 0)

    def refine(self, potential: Sequence[Number]) -> None:
        """Shrink the face for good, to where the nodes up to any potential are tight."""
        keys = list(zip(self.rank, potential, strict=True))
        ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
        self.rank = [ranks[key] for key in keys]
        self.arrange(self.rank)

    def reach(self, down: int) -> int:
        """The nodes in all known tight sets that hold this one: it can give to no others."""
        if (mask := self._reach.get(down)) is None:
            mask = -1 if down in self.home else 0
            for wall, slack in self._walls.items():
                if slack <= 0 and wall >> down & 1:
                    mask &= wall
            self._reach[down] = mask
        return mask

    def hoped_room(self, down: int, up: int, limit: Value) -> Value:
        """What the walls allow of an exchange, up to `limit`."""
        both, giver = 1 << down | 1 << up, 1 << down
        return min([limit, *(slack for wall, slack in self._walls.items() if wall & both == giver)])

    def room(self, down: int, up: int, limit: Value) -> Value:
        """The exchange capacity within a block, up to `limit`. If it is 0, `reach` knows from then on."""
        (index, giver), taker = self.home[down], self.home[up][1]
        part, point = self.parts[index], self.local(index)
        room = self.hoped_room(down, up, limit)
        if room and self.is_plain(down):
            assert part.oracle is not None
            inside = self._elements(self._below[down] | 1 << down)
            free = sorted(self._elements(self.block[down]) - {giver, taker})
            best = part.oracle.maximize(point, inside, free, self.control)
            if (slack := minus(sum(point[s] for s in inside), best.value)) < 0:
                raise inconsistent()
            self._learn(self._nodes(part, best.subset), slack)
            return min(room, slack)
        if room and part.oracle:
            room = min(room, part.oracle.capacity(point, taker, giver, self.control))
        if room and self._is_bound_by_function(part) and not self._allows(part, point, giver, taker, room):
            room = longest(lambda step: self._allows(part, point, giver, taker, step), room)
        if room <= 0:
            if taker in (tight := self.tight_set(index, giver)):
                raise inconsistent()
            self._learn(self._nodes(part, tight), 0)
        return room

    def tight_set(self, index: int, giver: int) -> Subset:
        """The elements of a part that one of them can give to, and itself."""
        part, point = self.parts[index], self.local(index)
        self.control.check()
        takers = frozenset(range(len(point)))
        if part.oracle:
            takers = part.oracle.tight_set(point, frozenset([giver]), self.control)
        if self._is_bound_by_function(part):
            takers = frozenset(s for s in takers if s == giver or self._allows(part, point, giver, s, 1))
        return takers

    def is_plain(self, node: int) -> bool:
        """Whether the node's block is a minor of a polyhedron that is known by submodular minimization."""
        index = self.home[node][0]
        return self.searched[index] and not self._is_bound_by_function(self.parts[index])

    def confirm(self, moved: Iterable[int]) -> bool:
        """Whether the point is still a member after some plain nodes moved by `hoped_room`. If not, walls are added."""
        blocks: defaultdict[int, list[int]] = defaultdict(list)
        for node in moved:
            blocks[self.block[node]].append(node)
        return all([self._confirm_block(nodes) for nodes in blocks.values()])  # noqa: C419  (each one adds walls)

    def shift(self, changes: Mapping[int, Number]) -> None:
        walls = self._walls
        for node, change in changes.items():
            self.point[node] = simplest(self.point[node] + change)
            for wall in walls:
                if wall >> node & 1:
                    walls[wall] += change
        self._reach.clear()

    def forget(self) -> None:
        """Keep the walls few: those with the least slack, and of the tight ones only their intersections."""
        if len(self._walls) > 2 * _WALLS_PER_NODE * len(self.home):
            loose = sorted((item for item in self._walls.items() if item[1] > 0), key=lambda item: item[1])
            tight = dict.fromkeys(map(self.reach, self.home), 0)
            self._walls = dict(loose[: _WALLS_PER_NODE * len(self.home)]) | tight

    def local(self, index: int) -> list[Number]:
        return [self.point[node] for node in self.parts[index].places]

    def _confirm_block(self, moved: list[int]) -> bool:
        index = self.home[moved[0]][0]
        part, point = self.parts[index], self.local(index)
        assert part.oracle is not None
        below, block = self._elements(self._below[moved[0]]), self._elements(self.block[moved[0]])
        best = part.oracle.maximize(point, below, sorted(block), self.control)
        if best.value <= sum(point[s] for s in below):
            return True
        singles = [self.home[node][1] for node in moved]
        sets = [best.subset, *(below | {s} for s in singles), *(below | block - {s} for s in singles)]
        for subset in sets:
            slack = minus(sum(point[s] for s in subset), part.oracle.least(subset, self.control))
            self._learn(self._nodes(part, subset), slack)
        return False

    def _is_bound_by_function(self, part: Part) -> bool:
        return part.function is not None and (part.oracle is None or self.prices is not None)

    def _allows(self, part: Part, point: Sequence[Number], giver: int, taker: int, step: Number) -> bool:
        assert part.function is not None
        value = part.function(exchanged(point, giver, taker, step))
        if self.prices is None or value == math.inf:
            return bool(value != math.inf)
        gain = self.prices[part.places[giver]] - self.prices[part.places[taker]]
        return bool(value + step * gain <= part.function(tuple(point)))

    def _learn(self, wall: int, slack: Value) -> None:
        if slack < self._walls.get(wall, math.inf):
            self._walls[wall] = slack
            if slack <= 0:
                self._reach.clear()

    def _elements(self, mask: int) -> Subset:
        return frozenset(self.home[node][1] for node in bits(mask))

    @staticmethod
    def _nodes(part: Part, subset: Subset) -> int:
        return mask_of(part.places[s] for s in subset)


def _is_searched(oracle: Oracle) -> bool:
    """Whether an exchange capacity takes a whole search, so that a test of membership costs no more."""
    handed_down: tuple[Any, ...] = (Oracle.capacity, Box.capacity, Affine.capacity)
    stack, seen = [oracle], {oracle}
    while stack:
        if type(inner := stack.pop()).capacity not in handed_down:
            return False
        stack.extend(fresh := set(inner.parts) - seen)
        seen |= fresh
    return True
