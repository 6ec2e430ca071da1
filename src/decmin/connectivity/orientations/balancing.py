"""Bounds and fairness on a base polyhedron that is known by exchanges (Frank and Murota, Theorems 11.1 and 11.8).

The units of all nodes are put in one order. Load moves from above a threshold in that order to below it. What the
leftover can still give to is a tight set, and the two halves go on by themselves.
"""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np

from decmin.certify.connectivity.problem import ConnectedProblem, copies
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, affine, as_python_numbers, constant, magnitude, product, subtract
from decmin.model.goals import Fair


class Exchanges(Protocol):
    """In-degrees that may change within a base polyhedron. `_cuts.pyi` describes the two methods."""

    def trade(self, terminals: Array, excess: Array, /) -> Array: ...

    def spread(self, terminals: Array, signs: Array, sign: int, /) -> Array: ...


Focus: TypeAlias = Callable[[Array, Array], None]
"""Is told the terminals of the next piece, and a height for each node that is in the order of the pieces."""


class Balancer:
    """Evens out `direction * load` of the terminals, which start at `loads`.

    A piece is an array of places among the terminals. `blocks` is a partition into pieces, the lowest first, such that
    no load can pass from a piece to a lower one.
    """

    def __init__(
        self,
        problem: ConnectedProblem,
        exchanges: Exchanges,
        loads: Array,
        goal: Fair | None,
        focus: Focus | None = None,
    ) -> None:
        self._exchanges = exchanges
        self._focus = focus
        self._nodes = len(problem.nodes)
        self._terminals = terminals = problem.terminal_nodes
        self._direction = goal.direction if goal else 1
        self._turn = self._direction * problem.sign  # how a value changes with the in-degree
        self._far = copies(problem) + 1  # no value can change by so much
        values = affine(loads[terminals], self._direction)
        box = problem.load.at(terminals).mapped(self._direction)
        reach = magnitude(values) + self._far
        self._lower, self._upper = box.lower.filled(-reach), box.upper.filled(reach)
        size = constant(1, len(terminals)) if goal is None or goal.size is None else goal.size[terminals]
        self._largest = magnitude(size)
        # Keys, and the products that lead to them, stay within a small multiple of this.
        if (reach + 1) * (self._largest + 1) ** 4 >= 2**60:
            values, size = as_python_numbers(values), as_python_numbers(size)
        self._values, self._size = values.copy(), size
        self._blocks = [np.arange(len(terminals))]
        self._height = np.zeros(self._nodes, np.int64)  # the terminals in lower pieces

    @property
    def loads(self) -> Array:
        """The present loads of the terminals."""
        return affine(self._values, self._direction)

    @property
    def ranks(self) -> Array:
        """A rank for each node, such that those from any rank upward carry the least load that they can."""
        blocks = [block for block in self._blocks if len(block)]
        if self._direction < 0:
            blocks.reverse()
        ranks = np.zeros(self._nodes, np.int32)
        for rank, block in enumerate(blocks):
            ranks[self._terminals[block]] = rank
        return ranks

    def meet_bounds(self) -> bool:
        """Whether the bounds can be met. If so they are, and if not the ranks show why."""
        (everyone,) = self._blocks
        if (above := self._trade(everyone, self._upper) > 0).any():
            self._blocks = self._split(everyone, self._spread(everyone, above, 1))
            return False
        if (below := self._trade(everyone, self._lower) < 0).any():
            self._blocks = self._split(everyone, ~self._spread(everyone, below, -1))
            return False
        return True

    def make_fair(self) -> None:
        """Makes the values dec-min. The ranks are then fine enough to give the canonical partition."""
        pieces, self._blocks = self._blocks[::-1], []
        done, unsplit = 0, None
        while pieces:
            checkpoint(done / max(1, len(self._terminals)))
            piece = pieces.pop()
            falls, rises, last, following = self._margins(piece)
            if not falls.any() or not rises.any() or (top := last[falls].max()) < (bottom := following[rises].min()):
                self._blocks.append(piece)
                done += len(piece)
                continue
            if self._focus:
                self._focus(self._terminals[piece], self._height)
            if top == bottom:
                high = self._spread(piece, falls & (last == top), 1)
                level = self._spread(piece[high], (rises & (following == top))[high], -1)
                self._blocks += [piece[~high], *self._split(piece[high], ~level)]
                done += len(piece)
            else:
                # The median key tends to halve the piece. Where that has failed, the middle one halves the range.
                median = np.sort(last[falls])[np.count_nonzero(falls) // 2]
                key = (int(top) + int(bottom)) // 2 if piece is unsplit else int(min(max(median, bottom), top - 1))
                unsplit = piece
                target = self._units(piece, key)
                target = np.minimum(np.maximum(target, self._lower[piece]), self._upper[piece])
                pieces += reversed(self._approach(piece, target))

    def make_cheap(self, prices: Array) -> None:
        """Makes dec-min loads the cheapest such. In a block, units of one key pass from dear nodes to cheap ones."""
        prices = np.unique(affine(prices[self._terminals], self._direction), return_inverse=True)[1]
        pieces, self._blocks = self._blocks[::-1], []
        while pieces:
            checkpoint()
            piece = pieces.pop()
            falls, rises, last, following = self._margins(piece)
            holds = falls & np.isin(last, following[rises])
            lacks = rises & np.isin(following, last[falls])
            price = prices[piece]
            if not holds.any() or (top := price[holds].max()) <= (bottom := price[lacks].min()):
                self._blocks.append(piece)
                continue
            dear = price > (top + bottom) // 2
            change = np.select([holds & dear, lacks & ~dear], [-1, 1])
            pieces += reversed(self._approach(piece, self._values[piece] + change))

    def _margins(self, piece: Array) -> tuple[Array, Array, Array, Array]:
        """Whether each value may fall, whether it may rise, and the keys of its last unit and of its next."""
        values = self._values[piece]
        falls, rises = values > self._lower[piece], values < self._upper[piece]
        return falls, rises, self._key(piece, values), self._key(piece, values + 1)

    def _key(self, piece: Array, units: Array) -> Array:
        """Whole numbers in the order of `units / size`. Among equal values the larger size comes first."""
        size = self._size[piece]
        keys: Array = units * self._largest**2 // size * (self._largest + 1) - size
        return keys

    def _units(self, piece: Array, key: int) -> Array:
        """Each node's last unit whose key is at most this."""
        size = self._size[piece]
        units: Array = (product((size + key) // (self._largest + 1) + 1, size) - 1) // self._largest**2
        return units

    def _approach(self, piece: Array, target: Array) -> list[Array]:
        """Moves toward the target, and splits the piece into the values up to it and a tight set of those from it."""
        values = self._values[piece]
        high = self._spread(piece, values > target, 1)
        if (values < target)[high].any():
            left = self._trade(piece[high], target[high])
            if (left < 0).any():
                high[high] = self._spread(piece[high], left > 0, 1)
        return self._split(piece, high)

    def _trade(self, piece: Array, target: Array) -> Array:
        """Moves the values toward the target, and returns numbers with the signs of what is left above it."""
        excess = subtract(self._values[piece], target)
        excess = np.minimum(np.maximum(excess, -self._far), self._far).astype(np.int64)
        left = self._turn * self._exchanges.trade(self._terminals[piece], self._turn * excess)
        self._values[piece] -= (excess - left).astype(self._values.dtype)
        return left

    def _spread(self, piece: Array, seeds: Array, side: int) -> Array:
        """A mask of the seeds and all that they can give to; or for a `side` of -1, take from."""
        sign = self._turn * side
        reached: Array = self._exchanges.spread(self._terminals[piece], np.where(seeds, sign, -sign), sign) == sign
        return reached

    def _split(self, piece: Array, high: Array) -> list[Array]:
        if high.all() or not high.any():
            return [piece]
        self._height[self._terminals[piece[high]]] += np.count_nonzero(~high)
        return [piece[~high], piece[high]]
