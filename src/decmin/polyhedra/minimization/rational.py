"""Wolfe's algorithm in exact arithmetic, for gains that are Fractions of unknown denominators.

Nothing bounds how close two such gains can be, so only a gap of exactly 0 proves a maximizer. Floats find the vertices,
and exact steps, mostly none or one, find their weights.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array
from decmin.polyhedra.minimization.greedy import Gains, ProvedMaximum, Vertex, compare, greedy, prefix_sums
from decmin.polyhedra.minimization.wolfe import FLOAT_DIGITS, Corral

_CLOSE = 1e-11  # the share of the largest entry at which a gap counts as closed in floats

_Mix = list[tuple[Fraction, Vertex]]


def rational_wolfe(gains: Gains, count: int) -> ProvedMaximum:
    """A maximizer, with a mix of vertices whose positive entries add up to its gain exactly."""
    first = greedy(gains, list(range(count)))
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            mix = _guess(gains, first)
    except (OverflowError, FloatingPointError):
        mix = [(Fraction(1), first)]
    while True:
        checkpoint()
        vertices = [vertex for _, vertex in mix]
        common = math.lcm(*(weight.denominator for weight, _ in mix))
        weights = [int(weight * common) for weight, _ in mix]
        entries, scale = _whole_entries(vertices)
        point = np.array(weights, object) @ entries
        best = greedy(gains, np.argsort(-point, kind="stable").tolist())
        for vertex in vertices:
            compare(gains, vertex, best)
        sums = prefix_sums(best, best.order)
        gain = max(sums)
        if point[point > 0].sum() <= gain * common * scale:
            return ProvedMaximum(gain, best.order, sums.index(gain), vertices, weights)
        mix = _approach([*mix, (Fraction(0), best)])


def _guess(gains: Gains, first: Vertex) -> _Mix:
    """The mix at which floats see no gap, or get no nearer to 0."""
    corral = Corral(first, float, FLOAT_DIGITS)
    norm: Any = math.inf
    while True:
        checkpoint()
        point = corral.point()
        vertex = greedy(gains, np.argsort(-point, kind="stable").tolist())
        gap = point[point > 0].sum() - max(prefix_sums(vertex, vertex.order))
        if gap < _CLOSE * corral.lift or point @ point >= norm or not corral.add(vertex):
            break
        norm = point @ point
    weights = [int(weight * 10**FLOAT_DIGITS) for weight in corral.weights]
    total = sum(weights)
    return [(Fraction(weight, total), vertex) for weight, vertex in zip(weights, corral.vertices, strict=True)]


def _approach(mix: _Mix) -> _Mix:
    """Move toward the nearest point of the affine hull, and drop each vertex whose weight runs out."""
    while True:
        aims = _nearest_weights([vertex for _, vertex in mix])
        moves = list(zip(mix, aims, strict=True))
        step = min((weight / (weight - aim) for (weight, _), aim in moves if aim < 0), default=Fraction(1))
        moved = [(weight + step * (aim - weight), vertex, aim) for (weight, vertex), aim in moves]
        mix = [(weight, vertex) for weight, vertex, aim in moved if weight > 0 or aim > 0]
        if step == 1:
            return mix


def _nearest_weights(vertices: list[Vertex]) -> list[Fraction]:
    """The weights of the point nearest to 0 in the affine hull, by fraction-free elimination of the normal equations.

    A vertex that depends on those before it gets no weight.
    """
    entries, _ = _whole_entries(vertices)
    count = len(vertices)
    system = np.hstack([entries @ entries.T + 1, np.ones((count, 1), object)])
    divisor = 1
    for row in range(count):
        checkpoint()
        if pivot := system[row, row]:
            for later in range(row + 1, count):  # the matrix is symmetric, so its upper half is enough
                system[later, later:] = (
                    pivot * system[later, later:] - system[row, later] * system[row, later:]
                ) // divisor
            divisor = pivot
    weights = np.zeros(count, object)  # times the last divisor, which makes them whole
    for row in reversed(range(count)):
        if pivot := system[row, row]:
            weights[row] = (divisor * system[row, count] - system[row, row:count] @ weights[row:]) // pivot
    total = weights.sum()
    return [Fraction(weight, total) for weight in weights]


def _whole_entries(vertices: list[Vertex]) -> tuple[Array, int]:
    """The vertices as rows of whole numbers, and the factor that made them so."""
    scale = math.lcm(*{entry.denominator for vertex in vertices for entry in vertex.entries})
    return np.array([[int(entry * scale) for entry in vertex.entries] for vertex in vertices], object), scale
