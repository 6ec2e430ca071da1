"""The Fujishige-Wolfe algorithm: approach the minimum-norm base until it proves a maximizer.

The search runs in floats, or in decimals of any precision. Only the final test is exact, and only it decides.
"""

from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from typing import Any

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array
from decmin.polyhedra.minimization.greedy import Gains, ProvedMaximum, Vertex, compare, greedy, prefix_sums

FLOAT_DIGITS = 16


class Corral:
    """Affinely independent vertices, with the weights of the point nearest to 0 in their hull.

    The rows of `basis = transform @ rows` are orthonormal, where `rows` are the vertices behind one constant column.
    Adding a vertex is a Gram-Schmidt step and dropping one is a reflection, so neither needs a linear solver.
    """

    def __init__(self, first: Vertex, number: Callable[[int], Any], digits: int) -> None:
        self.number = number
        self.noise = number(10) ** (3 - digits)
        self.lift = max(1, *map(abs, first.entries))
        self.vertices = [first]
        self.rows = self._row(first)[None, :]
        length = np.sqrt(self.rows[0] @ self.rows[0])
        self.basis = self.rows / length
        self.transform = np.array([[1 / length]])
        self.weights = np.array([number(1)])

    def point(self) -> Array:
        return np.asarray(self.weights @ self.rows[:, 1:])

    def add(self, vertex: Vertex) -> bool:
        """Take in a vertex and move to the nearest point. False if rounding hides the vertex in the affine hull."""
        row = self._row(vertex)
        along = self.basis @ row
        rest = row - along @ self.basis
        again = self.basis @ rest
        rest, along = rest - again @ self.basis, along + again
        length = np.sqrt(rest @ rest)
        if length <= self.noise * np.sqrt(row @ row):
            return False
        count = len(self.vertices)
        transform = np.full((count + 1, count + 1), self.number(0))
        transform[:count, :count] = self.transform
        transform[count] = np.append(-along @ self.transform, self.number(1)) / length
        self.transform = transform
        self.vertices.append(vertex)
        self.rows = np.vstack([self.rows, row])
        self.basis = np.vstack([self.basis, rest / length])
        self.weights = np.append(self.weights, self.number(0))
        self._approach()
        return True

    def _row(self, vertex: Vertex) -> Array:
        return np.array(list(map(self.number, [self.lift, *vertex.entries])))

    def _approach(self) -> None:
        """Move toward the nearest point of the affine hull, and drop each vertex whose weight runs out."""
        while True:
            affine = self.basis[:, 0] @ self.transform
            affine = affine / affine.sum()
            falling = np.flatnonzero(affine < 0)
            if not len(falling):
                self.weights = affine
                return
            steps = self.weights[falling] / (self.weights[falling] - affine[falling])
            self.weights = np.maximum(self.weights + steps.min() * (affine - self.weights), self.number(0))
            self._drop(int(falling[steps.argmin()]))

    def _drop(self, place: int) -> None:
        mirror = self.transform[:, place].copy()
        mirror[-1] += np.sqrt(mirror @ mirror) * (1 if mirror[-1] >= 0 else -1)
        doubled = (mirror * 2 / (mirror @ mirror))[:-1, None]
        self.basis = self.basis[:-1] - doubled * (mirror @ self.basis)
        self.transform = np.delete(self.transform[:-1] - doubled * (mirror @ self.transform), place, 1)
        self.rows = np.delete(self.rows, place, 0)
        self.weights = np.delete(self.weights, place)
        del self.vertices[place]


def wolfe(gains: Gains, count: int) -> ProvedMaximum | None:
    """A proved maximizer; None if neither floats nor long decimals find one within a polynomial number of steps."""
    largest = 0

    def watched(order: Any) -> list[int]:
        nonlocal largest
        values = gains(order)
        largest = max(largest, max(values), -min(values))
        return values

    first = greedy(watched, list(range(count)))
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            if proved := _search(watched, first, float, FLOAT_DIGITS):
                return proved
    except (OverflowError, FloatingPointError):
        pass  # the numbers are beyond floats
    digits = 2 * FLOAT_DIGITS + largest.bit_length()
    with localcontext(Context(prec=digits)):
        return _search(gains, first, Decimal, digits)


def _search(gains: Gains, first: Vertex, number: Callable[[int], Any], digits: int) -> ProvedMaximum | None:
    corral = Corral(first, number, digits)
    best, best_gain = first, -1
    norm = None
    for _ in range(100 + 10 * len(first.order) ** 2):
        checkpoint()
        point = corral.point()
        vertex = greedy(gains, np.argsort(-point, kind="stable").tolist())
        if (gain := max(prefix_sums(vertex, vertex.order))) >= best_gain:
            best, best_gain = vertex, gain
        if point[point > 0].sum() - best_gain < 1 and (proved := _confirm(gains, corral, best, digits)):
            return proved
        before, norm = norm, point @ point
        if (before is not None and norm >= before) or not corral.add(vertex):
            break
    for kept in corral.vertices:
        compare(gains, kept, vertex)
    return _confirm(gains, corral, best, digits)


def _confirm(gains: Gains, corral: Corral, best: Vertex, digits: int) -> ProvedMaximum | None:
    """Round the weights to whole numbers, and test in exact arithmetic whether they prove the best prefix."""
    weights = [int(weight * 10**digits) for weight in corral.weights]
    point = np.array(weights, object) @ np.array([vertex.entries for vertex in corral.vertices], object)
    sums = prefix_sums(best, best.order)
    gain = max(sums)
    if point[point > 0].sum() >= (gain + 1) * sum(weights):
        return None
    for vertex in corral.vertices:
        compare(gains, vertex, best)
        compare(gains, best, vertex)
    return ProvedMaximum(gain, best.order, sums.index(gain), corral.vertices, weights)
