"""Graphs whose nodes are known by their id, since published files repeat labels and edges."""

import numpy as np

from decmin.core.words import shown
from decmin.io.files.source import Source
from decmin.io.sheets.cells import Encoder, members
from decmin.tables.table import Coded, Table

WEIGHTS = ("weight", "value", "capacity", "cost", "count")  # the attributes whose loss is worth a note


class DeclaredGraph:
    """Nodes and edges, in whatever order a file gives them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.graphs = 0
        self.directed = self.weighted = False
        self._nodes: dict[str, int] = {}
        self._ends: list[str] = []
        self._lines: list[int] = []

    @property
    def node_count(self) -> int:
        return len(self._nodes)

    def add(self, kind: str, fields: dict[str, str], line: int) -> None:
        if kind == "graph":
            self.graphs += 1
        elif kind == "node":
            node = self._field(kind, fields, "id", line)
            if node in self._nodes:
                raise self.source.error(f"the id {shown(node)!r} is already used on line {self._nodes[node]}", line)
            self._nodes[node] = line
        elif kind == "edge":
            self._ends += (self._field(kind, fields, "source", line), self._field(kind, fields, "target", line))
            self._lines.append(line)

    def _field(self, kind: str, fields: dict[str, str], name: str, line: int) -> str:
        if not (value := fields.get(name, "").strip()):
            raise self.source.error(f"this {kind} has no {name}", line)
        return value

    def table(self) -> Table:
        if not self.graphs:
            raise self.source.error("it holds no graph")
        encoder = Encoder()
        encoder(self._nodes)
        ends, labels = encoder(self._ends), encoder.labels
        if self._nodes and len(labels) > len(self._nodes):
            line = self._lines[int((ends >= len(self._nodes)).argmax()) // 2]
            raise self.source.error(f"no node has the id {shown(labels[len(self._nodes)])!r}", line)
        if self.directed:
            self.source.note("ignored the directions of the edges")
        if self.weighted:
            self.source.note("ignored the weights")
        return Table(
            {"u": Coded(ends[::2].copy(), labels), "v": Coded(ends[1::2].copy(), labels)},
            file=self.source.name,
            lines=np.array(self._lines, np.int64),
            extras={"nodes": members("node", labels, self.source)},
        )
