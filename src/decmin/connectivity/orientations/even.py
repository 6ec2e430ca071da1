"""Bounds and fairness by path reversal, for undirected graphs (Frank and Murota, Theorems 11.1 and 11.8).

The units of all nodes are put in one order. Load moves from above a threshold in that order to below it. What the
leftover can still give to is a tight set, and the two halves go on by themselves.
"""

import numpy as np

from decmin._cuts import Cuts
from decmin.certify.connectivity.problem import ConnectedProblem, copies
from decmin.connectivity.orientations.start import terminals_of
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, affine, as_python_numbers, constant, exact_array, magnitude, product, subtract
from decmin.model.goals import Fair


class Evening:
    """Works on `direction * load` of the terminals. A ranking is a list of blocks of them, the lowest first."""

    def __init__(self, problem: ConnectedProblem, graph: Cuts, goal: Fair | None) -> None:
        self.graph, self.nodes = graph, len(problem.nodes)
        self.terminals = terminals = terminals_of(problem)
        self.direction = goal.direction if goal else 1
        self.turn, self.far = self.direction * problem.sign, copies(problem) + 1
        loads = affine(problem.loads_at(graph.values())[terminals], self.direction)
        box, reach = problem.load.at(terminals).mapped(self.direction), magnitude(loads) + self.far
        self.lower, self.upper = box.lower.filled(-reach), box.upper.filled(reach)
        self.size = constant(1, len(terminals)) if goal is None or goal.size is None else goal.size[terminals]
        self.largest = magnitude(self.size)
        # Keys, and the products that lead to them, stay within a small multiple of this.
        small = (reach + 1) * (self.largest + 1) ** 4 < 2**60
        self.loads = loads.copy() if small else as_python_numbers(loads).copy()
        self.size = self.size if small else as_python_numbers(self.size)

    def within_bounds(self) -> Array | None:
        """Meet the bounds. If that cannot be done, return ranks that show why."""
        everyone = np.arange(len(self.terminals))
        for side, bound in ((1, self.upper), (-1, self.lower)):
            if (stuck := self._trade(everyone, bound) * side > 0).any():
                spread = self._spread(everyone, stuck, side)
                return self._ranks([everyone[~spread], everyone[spread]][::side])
        return None

    def fairest(self) -> Array:
        """Make the loads dec-min. The ranks returned are fine enough to give the canonical partition."""
        blocks: list[Array] = []
        pieces, done = [np.arange(len(self.terminals))], 0
        while pieces:
            piece = pieces.pop()
            checkpoint(done / len(self.terminals))
            loads = self.loads[piece]
            falls, rises = loads > self.lower[piece], loads < self.upper[piece]
            last, following = self._key(piece, loads), self._key(piece, loads + 1)
            if not falls.any() or not rises.any() or (top := last[falls].max()) < (bottom := following[rises].min()):
                blocks.append(piece)
            elif top == bottom:
                high = self._spread(piece, falls & (last == top), 1)
                level = self._spread(piece[high], (rises & (following == top))[high], -1)
                blocks += [piece[~high], piece[high][level], piece[high][~level]]
            else:
                target = self._units(piece, (int(top) + int(bottom)) // 2)
                left = self._trade(piece, np.minimum(np.maximum(target, self.lower[piece]), self.upper[piece]))
                high = self._spread(piece, left > 0, 1) if (left < 0).any() else np.ones(len(piece), bool)
                pieces += [half for half in (piece[high], piece[~high]) if len(half)]
                continue
            done += len(piece)
        return self._ranks(blocks)

    def _key(self, piece: Array, units: Array) -> Array:
        """Whole numbers in the order of `units / size`. Among equal values the larger size comes first."""
        size = self.size[piece]
        return units * self.largest**2 // size * (self.largest + 1) - size  # type: ignore[no-any-return]

    def _units(self, piece: Array, key: int) -> Array:
        """Each node's last unit whose key is at most this."""
        size = self.size[piece]
        units: Array = (product((size + key) // (self.largest + 1) + 1, size) - 1) // self.largest**2
        return units

    def _trade(self, piece: Array, target: Array) -> Array:
        """Move the loads toward the target, and return numbers with the signs of what is left above it."""
        excess = subtract(self.loads[piece], target)
        excess = np.minimum(np.maximum(excess, -self.far), self.far).astype(np.int64)
        left = self.turn * self.graph.trade(self.terminals[piece], self.turn * excess, 0)
        self.loads[piece] -= (excess - left).astype(self.loads.dtype)
        return left

    def _spread(self, piece: Array, seeds: Array, side: int) -> Array:
        """The seeds and all that they can give to; or for a `side` of -1, take from."""
        sign = self.turn * side
        return self.graph.trade(self.terminals[piece], np.where(seeds, sign, -sign), sign) == sign  # type: ignore[no-any-return]

    def _ranks(self, blocks: list[Array]) -> Array:
        blocks = [block for block in blocks[:: self.direction] if len(block)]
        rank = np.zeros(self.nodes, np.int32)
        rank[self.terminals[np.concatenate(blocks)]] = np.repeat(np.arange(len(blocks)), exact_array(map(len, blocks)))
        return rank
