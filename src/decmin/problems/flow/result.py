"""The result of `flow`."""

from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np

from decmin.core.exact import Array
from decmin.model.goals import Potential
from decmin.problems.flow.reasons import FlowReasons
from decmin.problems.result import NetworkResult
from decmin.results.frozen import FrozenDict, read_only


class FlowResult(NetworkResult):
    """A flow. Its `table` has `tail`, `head` and `flow` for every arc."""

    _reasons: FlowReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._reasons.problem
        columns = {"tail": problem.nodes[problem.tail], "head": problem.nodes[problem.head], "flow": self.values}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})


class SaturationResult(FlowResult):
    """A flow with the fewest saturated arcs among those marked."""

    @property
    def saturated(self) -> list[int]:
        """The rows of the marked arcs that are at their `max`."""
        problem = self._reasons.problem
        return list(np.flatnonzero(~problem.bounds.can_rise(self.values) & self._marked).tolist())

    @property
    def _marked(self) -> Array:
        return self._reasons.problem.marks["load"]

    @property
    def chain(self) -> list[frozenset[Hashable]]:
        """Nested node sets, the largest first, that prove the count.

        It is the number of marked arcs that enter one of the sets, less what each set could take in beyond its need.
        """
        problem, proof = self._reasons.problem, self._solution.proofs[-1]
        assert isinstance(proof, Potential)
        potential = proof.values[: len(problem.nodes)]
        return [frozenset(problem.nodes[potential >= level].tolist()) for level in np.unique(potential)[1:]]
