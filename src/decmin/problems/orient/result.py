"""The result of `orient`."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from decmin.core.exact import Array, subtract
from decmin.problems.orient.reasons import OrientReasons
from decmin.problems.result import NetworkResult
from decmin.results.frozen import FrozenDict, read_only


class OrientResult(NetworkResult):
    """What `orient` returns.

    Its `table` has `tail`, `head` and `count`, with a row for each direction in use of each edge. `values` has, for
    each row of the input, the copies that point at `v`. For a hypergraph, `table` has `edge`, `head` and `count`, and
    `values` says how often each pin is the head.

    Examples
    --------
    >>> import decmin
    >>> decmin.orient([("a", "b", 2)]).table
    [{'tail': 'a', 'head': 'b', 'count': 1}, {'tail': 'b', 'head': 'a', 'count': 1}]
    """

    _reasons: OrientReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._reasons.problem
        # Entry 2e is about the copies of edge e that point at v, and entry 2e + 1 about the others.
        counts = np.stack([self.values, subtract(problem.count, self.values)], axis=1).ravel()
        used = np.flatnonzero(counts)
        ends = np.stack([problem.u, problem.v], axis=1).ravel()
        columns = {"tail": problem.nodes[ends[used]], "head": problem.nodes[ends[used ^ 1]], "count": counts[used]}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})
