"""The search for two points at which a function lacks the exchange property."""

import math
import random
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple, TypeAlias

from decmin.certify.baseflows.convex import PointFunction, exchanged
from decmin.core.clock import checkpoint
from decmin.core.exact import Number

Point: TypeAlias = tuple[int, ...]


class Counterexample(NamedTuple):
    """Two points that show that a function is not M-convex: what `MConvexFunction.counterexample` returns.

    Attributes
    ----------
    first, second : tuple of int
        Points where the function is finite.
    element : label
        `first` has more of it than `second`, but no exchange of a unit of it keeps their total cost as low.

    Examples
    --------
    >>> from decmin import MConvexFunction
    >>> MConvexFunction("ab", lambda x: -abs(x[0]), (0, 0)).counterexample()
    Counterexample(first=(-1, 1), second=(1, -1), element='b')
    """

    first: Point
    second: Point
    element: Hashable


def nearest_points(value: PointFunction, seeds: Iterable[Point], count: int) -> list[Point]:
    """The finite seeds, and the finite points that the fewest exchanges reach from them: about `count` in all."""
    points = [point for point in seeds if value(point) != math.inf]
    for point in points:  # which grows
        for down, up in permutations(range(len(point)), 2):
            if len(points) >= count:
                return points
            checkpoint()
            other = exchanged(point, down, up)
            if other not in points and value(other) != math.inf:
                points.append(other)
    return points


def random_pairs(value: PointFunction, start: Point, count: int) -> Iterator[tuple[Point, Point]]:
    """Seeded pairs of finite points that are a few exchanges apart."""
    generator = random.Random(0)

    def walk(point: Point, steps: int) -> Point:
        for _ in range(steps):
            down, up = generator.sample(range(len(point)), 2)
            other = exchanged(point, down, up, 1 << int(generator.expovariate(0.7)))
            if value(other) != math.inf:
                point = other
        return point

    here = start
    for trial in range(count if len(start) > 1 else 0):
        here = walk(here, 2)
        yield here, walk(here, 2 + trial % 4)


def find_counterexample(
    ground: Sequence[Hashable],
    value: PointFunction,
    pairs: Iterable[tuple[Point, Point]],
    exceeds: Callable[[Number, Number], bool],
) -> Counterexample | None:
    """The first pair that breaks the property. `exceeds` compares two totals."""

    def can_exchange(first: Point, second: Point, down: int, total: Number) -> bool:
        for up in range(len(ground)):
            if first[up] < second[up]:
                after = value(exchanged(first, down, up)), value(exchanged(second, up, down))
                if math.inf not in after and not exceeds(sum(after), total):
                    return True
        return False

    for first, second in pairs:
        checkpoint()
        total = value(first) + value(second)
        for down, label in enumerate(ground):
            if first[down] > second[down] and not can_exchange(first, second, down, total):
                return Counterexample(first, second, label)
    return None
