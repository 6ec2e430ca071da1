"""The result of an orientation with a requirement, or of a hypergraph."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from decmin.certify.connectivity.claims import ChainClaim
from decmin.connectivity.orientations.solver import optimal_box
from decmin.core.exact import Array
from decmin.model.network import Box
from decmin.problems.orient.result import OrientResult
from decmin.results.frozen import FrozenDict, read_only


class ConnectedResult(OrientResult):
    """An orientation that is proved best on a relaxation of its problem."""

    _claim: ChainClaim

    def _box_after(self, goals: int) -> Box:
        return optimal_box(self._claim, goals)

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._claim.original
        if not problem.has_hyperedges:
            return super().columns
        pins = np.flatnonzero(self.values)
        return FrozenDict(
            edge=read_only(problem.nodes[problem.u[pins]]),
            head=read_only(problem.nodes[problem.v[pins]]),
            count=read_only(self.values[pins]),
        )
