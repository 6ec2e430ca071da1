"""The result of `orient`."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from decmin.core.exact import Array, subtract
from decmin.problems.orient.reasons import OrientReasons
from decmin.problems.result import NetworkResult
from decmin.results.frozen import FrozenDict, read_only


class OrientResult(NetworkResult):
    """An orientation. Its `table` has `tail`, `head` and `count`: one row for each direction in use of each edge."""

    _reasons: OrientReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._reasons.problem
        counts = np.stack([self.values, subtract(problem.count, self.values)], axis=1).ravel()
        used = np.flatnonzero(counts)
        ends = np.stack([problem.u, problem.v], axis=1).ravel()
        columns = {"tail": problem.nodes[ends[used]], "head": problem.nodes[ends[used ^ 1]], "count": counts[used]}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})
