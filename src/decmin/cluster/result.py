"""The result of `rebalance`."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np

from decmin.cluster.state import Cluster
from decmin.core.exact import Array, Number
from decmin.core.words import Terms, counted, spelled
from decmin.errors import CertificateError
from decmin.problems.assign.result import AssignResult
from decmin.problems.flow.result import FlowResult
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.goals import GoalOutcome
from decmin.results.levels import Level
from decmin.results.result import Result


class RebalanceResult(Result):
    """Where the replicas go. Its `table` has `task`, `agent` and `leader`; each partition's leader comes first.

    Attributes
    ----------
    moved, previous_loads
        As for an assignment.
    leaders : dict
        How many partitions each broker leads.

    Examples
    --------
    >>> import decmin
    >>> result = decmin.rebalance([("p", 1), ("p", 2), ("q", 1), ("q", 2)])
    >>> result.moves, result.leaders
    (0, {1: 1, 2: 1})
    """

    _terms = Terms("broker", "replica")
    _cluster: Cluster
    _placement: AssignResult
    _election: AssignResult
    _bound: FlowResult | None  # what proves the placement, if that was chosen among only some of the pairs
    _goals: list[GoalOutcome]

    def __init__(
        self,
        cluster: Cluster,
        placement: AssignResult,
        election: AssignResult,
        bound: FlowResult | None,
        goals: list[GoalOutcome],
    ) -> None:
        vars(self).update(_cluster=cluster, _placement=placement, _election=election, _bound=bound, _goals=goals)

    @cached_property
    def _replicas(self) -> list[list[int]]:
        """Each partition's brokers: the leader, those that stay in their order, and the new ones."""
        cluster = self._cluster
        placed, elected = (
            cluster.replicas(cluster.numbered(result.columns["task"], result.columns["agent"]))
            for result in (self._placement, self._election)
        )
        return [
            list(dict.fromkeys([*leader, *(broker for broker in before if broker in after), *after]))
            for before, after, leader in zip(cluster.replicas(cluster.current), placed, elected, strict=True)
        ]

    @cached_property
    def values(self) -> Array:
        """For each replica that was given: 1 if it stays, and 0 if it moves."""
        rows = zip(*(part.tolist() for part in self._cluster.current), strict=True)
        return read_only(np.array([broker in self._replicas[partition] for partition, broker in rows], np.int64))

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        cluster = self._cluster
        partition = np.repeat(np.arange(len(cluster.partitions)), cluster.need)
        broker = np.array([broker for brokers in self._replicas for broker in brokers], np.int64)
        columns = {
            "task": cluster.partitions[partition],
            "agent": cluster.brokers[broker],
            "leader": np.diff(partition, prepend=-1) > 0,
        }
        return FrozenDict({name: read_only(column) for name, column in columns.items()})

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        return self._placement.loads

    @property
    def leaders(self) -> Mapping[Hashable, Number]:
        return self._election.loads

    @property
    def previous_loads(self) -> Mapping[Hashable, Number] | None:
        return self._placement.previous_loads

    @property
    def moved(self) -> list[dict[str, Any]] | None:
        return self._placement.moved

    @property
    def moves(self) -> Number | None:
        return self._placement.moves

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return self._placement.profile

    @property
    def levels(self) -> list[Level]:
        if self._bound is None or self.status != "optimal":
            return self._placement.levels
        brokers = self._cluster.brokers.tolist()
        return [Level(value, tuple(brokers[place] for place in places)) for value, places in self._bound.levels]

    @property
    def goals(self) -> list[GoalOutcome]:
        """Those of the placement; then the leaders, which are as even as that placement allows."""
        leaders = self._election.profile
        return [*self._goals, GoalOutcome("leaders", leaders, leaders, "certificate")]

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if all(goal.proof for goal in self._goals) else "feasible"

    @property
    def certificate(self) -> dict[str, Any]:
        """That of the assignment; for a large cluster, that of the flow which bounds every placement."""
        return (self._placement if self._bound is None else self._bound).certificate

    def verify(self) -> bool:
        self._placement.verify()
        self._election.verify()
        if self._bound is not None:
            self._bound.verify()
            reached = {"load": (self.profile, self._bound.profile), "moves": (self.moves, self._bound.cost)}
            for goal in self._goals:
                value, bound = reached.get(goal.name, (goal.value, goal.bound))
                if value != goal.value or (goal.name == "load" and goal.proof and value != bound):
                    raise CertificateError(f"the placement does not reach what the goal {goal.name!r} claims")
                if self.status == "optimal" and value != bound:
                    raise CertificateError(f"the placement does not meet the bound on the goal {goal.name!r}")
        return True

    def explain(self) -> str:
        if self._bound is None:
            reason = self._placement.explain()
        elif self.status == "optimal":
            reason = "No placement is more even, or as even with fewer copies: a flow that bounds them all shows it."
        else:
            reason = "These are the moves of an optimal whole plan that help most. A better step may exist."
        led = self.leaders.values()
        fewest, most = spelled(min(led, default=0)), counted(max(led, default=0), "partition")
        span = most if min(led, default=0) == max(led, default=0) else f"{fewest} to {most}"
        changes = counted(self._election.moves or 0, "partition")
        return f"{reason}\n\nEach broker leads {span}. The leader changes for {changes}."
