"""The placement as a call of `assign`, on all pairs of a partition and a broker or on some of them."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from decmin.api.assign import assign
from decmin.cluster.state import Cluster, Pairs
from decmin.errors import InputWarning
from decmin.problems.assign.result import AssignResult
from decmin.tables.table import Table

_NO_RACK_TWICE = "at most 1 agent per task, rack where not wide"
_EVERY_RACK = "at least 1 agent per task, rack where wide"
_DRAIN = "at most 0 tasks per agent where draining if possible"
GOAL_NAMES = {_DRAIN: "draining", f"{_NO_RACK_TWICE} if possible": "racks", f"{_EVERY_RACK} if possible": "every rack"}


def rack_rules(cluster: Cluster) -> list[str]:
    rules = []
    if cluster.racks > 1 and not cluster.wide.all():
        rules.append(_NO_RACK_TWICE)
    if cluster.racks > 1 and cluster.wide.any():
        rules.append(_EVERY_RACK)
    return rules


def budget_rules(cluster: Cluster) -> list[str]:
    """Under a budget of moves, draining and racks become the first goals."""
    drain = [_DRAIN] if len(cluster.brokers) > cluster.staying else []
    return drain + [f"{rule} if possible" for rule in rack_rules(cluster)]


def every_pair(cluster: Cluster, keep_drained: bool = False) -> Pairs:
    """With `keep_drained`, a replica may also stay on a broker that is to be drained."""
    partition, broker = np.indices((len(cluster.partitions), cluster.staying), np.int32).reshape(2, -1)
    kept = (cluster.current.broker >= cluster.staying) & keep_drained
    return Pairs(np.append(partition, cluster.current.partition[kept]), np.append(broker, cluster.current.broker[kept]))


def place(
    cluster: Cluster, pairs: Pairs, rules: Sequence[str], draining: bool = False, **keywords: Any
) -> AssignResult:
    """With `draining`, the brokers that are to be drained are agents too."""
    table = cluster.labelled(pairs)
    count = len(cluster.brokers) if draining else cluster.staying
    table.extras = {
        "tasks": Table({"task": cluster.partitions, "need": cluster.need, "wide": cluster.wide}),
        "agents": Table({"agent": cluster.brokers[:count], "draining": np.arange(count) >= cluster.staying}),
    }
    brokers = cluster.table.with_columns(cluster.table)
    for side in (*table.extras.values(), brokers):
        side.incidental = True
    return assign(table, agents=brokers, previous=cluster.labelled(cluster.current), rules=list(rules), **keywords)


def elect_leaders(cluster: Cluster, pairs: Pairs) -> AssignResult:
    """One of each partition's replicas: none on a broker that is being drained, then evenly, then as before."""
    current = cluster.current
    leaders = np.unique(current.partition, return_index=True)[1]
    table = cluster.labelled(pairs)
    table["cost"] = (pairs.broker >= cluster.staying).astype(np.int64)
    table.extras["agents"] = Table({name: cluster.table[name] for name in ("agent", "size") if name in cluster.table})
    previous = cluster.labelled(Pairs(current.partition[leaders], current.broker[leaders]))
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the placement has given them
        return assign(table, previous=previous, goals=["cost", "load", "moves"])
