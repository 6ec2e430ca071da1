"""A cluster as numbers: its partitions, its brokers with their racks, and where the replicas are."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array
from decmin.core.words import counted, listed, shown
from decmin.tables.convert import as_table
from decmin.tables.headers import AGENTS, PREVIOUS, TASKS, find_column, folded
from decmin.tables.labels import encode, first_pairs, first_rows
from decmin.tables.notes import warn
from decmin.tables.numbers import parse_number
from decmin.tables.table import Coded, Table, is_blank
from decmin.tables.types import SideTable, TableLike

_OWN_HEADERS = {"agent": ("broker", "brokerid", "broker.id"), "rack": ("broker.rack", "brokerrack", "rackid")}


class Pairs(NamedTuple):
    """Places in a cluster's `partitions` and `brokers`."""

    partition: Array
    broker: Array


@dataclass(frozen=True)
class Cluster:
    """The brokers of `table` come first, in its order. Those after them are to be drained, and have the rack -1."""

    partitions: Array  # labels
    brokers: Array
    table: Table
    rack: Array  # for each broker; all 0 if the table has no racks
    current: Pairs  # in the order given, where a partition's first replica leads

    @property
    def staying(self) -> int:
        return self.table.rows

    @cached_property
    def racks(self) -> int:
        return int(self.rack.max(initial=0)) + 1

    @cached_property
    def need(self) -> Array:
        return np.bincount(self.current.partition, minlength=len(self.partitions))

    @cached_property
    def wide(self) -> Array:
        """The partitions with more replicas than there are racks. They need every rack, and the others none twice."""
        return self.need > self.racks

    def loads(self, pairs: Pairs) -> Array:
        return np.bincount(pairs.broker, minlength=len(self.brokers))

    def replicas(self, pairs: Pairs) -> list[list[int]]:
        """Each partition's brokers, in the order of the pairs."""
        brokers: list[list[int]] = [[] for _ in self.partitions]
        for partition, broker in zip(pairs.partition.tolist(), pairs.broker.tolist(), strict=True):
            brokers[partition].append(broker)
        return brokers

    def rack_breaches(self, pairs: Pairs) -> int:
        """The racks that wide partitions lack, and the replicas of other partitions that repeat a rack."""
        kept = pairs.broker < self.staying
        partition, count = pairs.partition[kept].astype(np.int64), len(self.partitions)
        used = np.unique(partition * self.racks + self.rack[pairs.broker[kept]])
        spans = np.bincount(used // self.racks, minlength=count)
        wanted = np.where(self.wide, self.racks, np.bincount(partition, minlength=count))
        return int((wanted - spans).sum()) if self.racks > 1 else 0

    def labelled(self, pairs: Pairs) -> Table:
        columns = {"task": Coded(pairs.partition, self._labels[0]), "agent": Coded(pairs.broker, self._labels[1])}
        return Table(columns, headers={"task": "partition", "agent": "broker"})

    def numbered(self, tasks: Array, agents: Array) -> Pairs:
        """The inverse of `labelled`."""
        places = [{label: place for place, label in enumerate(labels)} for labels in self._labels]
        return Pairs(
            np.fromiter(map(places[0].__getitem__, tasks.tolist()), np.int32, len(tasks)),
            np.fromiter(map(places[1].__getitem__, agents.tolist()), np.int32, len(agents)),
        )

    @cached_property
    def _labels(self) -> tuple[list[object], list[object]]:
        return self.partitions.tolist(), self.brokers.tolist()


def read_cluster(replicas: TableLike, brokers: SideTable | None) -> Cluster:
    current = as_table(replicas, PREVIOUS)
    partitions, (partition,) = encode((current, "task"))
    if brokers is None:
        brokers = {"agent": encode((current, "agent")).labels}
    table = _read_brokers(brokers)
    if current.format == "kafka":
        table["agent"] = [_broker_number(table, row) for row in range(table.rows)]
    labels, (listed_codes, codes) = encode((table, "agent"), (current, "agent"))
    for name, first in (
        (table, first_rows(listed_codes, len(labels))),
        (current, first_pairs(partition, codes, len(partitions), len(labels))),
    ):
        if first is not None:
            row = int((first != np.arange(len(first))).argmax())
            raise name.error(f"the broker {shown(name['agent'][row])} is listed twice", row)

    order = np.concatenate([listed_codes, np.setdiff1d(codes, listed_codes)])
    broker = np.argsort(order).astype(np.int32)[codes]
    if current.rows and not table.rows:
        raise table.error("it lists no brokers")
    if current.rows and (broker >= table.rows).all():
        drained = listed(labels[order[table.rows :]].tolist())
        warn(f"{table.where()}: it has none of the brokers {drained}, so all {counted(current.rows, 'replica')} move")
    rack = np.full(len(labels), -1)
    rack[: table.rows] = _read_racks(table)
    return Cluster(partitions, labels[order], table, rack, Pairs(partition, broker))


def _read_brokers(brokers: SideTable) -> Table:
    """The column `broker` has the labels, even beside a `name` or a `server`. Kafka's own headers will do too."""
    table = as_table(brokers, AGENTS)
    for name, spellings in _OWN_HEADERS.items():
        key = next((key for key in table if folded(key) in spellings), None)
        if key is not None and folded(table.header(name)) not in spellings:
            if name in table:
                table[table.header(name)] = table[name]
            table[name], table.headers[name] = table.pop(key), table.header(key)
    return table


def read_partitions(tasks: SideTable) -> Table:
    """A partition may be named in one column, as orders-0, or in two: its topic and its number."""
    table = as_table(tasks, TASKS)
    topic = find_column(table, "topic")
    if topic is not None and all(str(number).isdigit() for number in table["task"]):
        table["task"] = [f"{name}-{number}" for name, number in zip(table[topic], table["task"], strict=True)]
        table.standard |= {topic}
    return table


def _broker_number(table: Table, row: int) -> str:
    """As a plan's reader has it. A broker 1.0 or "kafka-1" would be taken for a new one, and broker "1" be drained."""
    label = table["agent"][row]
    with suppress(ValueError):
        number = parse_number(label)
        is_grouped = isinstance(label, str) and label.endswith(".000")  # a thousand, or a whole number
        if isinstance(number, int) and 0 <= number < 2**31 and not is_grouped:
            return str(number)
    cause = f"{shown(label)!r} is not a broker's number; if another column has those, give --column agent=HEADER"
    raise table.error(cause, row, "agent")


def _read_racks(table: Table) -> Array | int:
    name = find_column(table, "rack")
    if name is None or all(map(is_blank, table[name])):
        return 0
    return encode((table, name)).codes[0]
