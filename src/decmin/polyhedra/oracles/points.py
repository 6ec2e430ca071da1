"""The set function of a list of points."""

from collections.abc import Hashable, Sequence
from itertools import permutations

import numpy as np

from decmin.core.exact import SMALL
from decmin.errors import InputError


class LeastTotal:
    """The least total of a set over the points, which must form an M-convex set."""

    def __init__(self, index: dict[Hashable, int], points: Sequence[Sequence[int]]) -> None:
        rows = list(dict.fromkeys(map(tuple, points)))
        if not rows:
            raise InputError("the list of points is empty")
        small = all(sum(map(abs, row)) <= SMALL for row in rows)
        self.index, self.points = index, np.array(rows, np.int64 if small else object)
        self._check_exchanges(rows)

    def __call__(self, subset: frozenset[Hashable]) -> int:
        return int(self.points[:, [self.index[label] for label in subset]].sum(axis=1).min())

    def _check_exchanges(self, rows: list[tuple[int, ...]]) -> None:
        """Any two points must be able to take one step toward each other, by opposite moves of one unit."""
        present = set(rows)
        can = {}
        for up, down in permutations(range(len(self.index)), 2):
            moved = self.points.copy()
            moved[:, up] += 1
            moved[:, down] -= 1
            can[up, down] = np.array([tuple(row) in present for row in moved.tolist()])
        for place, row in enumerate(rows):
            above, below = self.points > self.points[place], self.points < self.points[place]
            fine = np.arange(len(rows)) == place
            for (up, down), possible in can.items():
                if possible[place]:
                    fine |= above[:, up] & below[:, down] & can[down, up]
            if not fine.all():
                raise InputError(
                    f"the points are not all the whole points of a base polyhedron: {row} and {rows[fine.argmin()]}"
                    " cannot step toward each other by exchanging one unit"
                )
