"""GraphML and GML. Nodes are known by their id, since published files repeat labels and edges."""

import html
import re
from xml.parsers import expat

import numpy as np

from decmin.core.words import shown
from decmin.errors import InputError
from decmin.io.files import limits
from decmin.io.files.source import Source
from decmin.io.files.xmlfile import parse_xml
from decmin.io.sheets.cells import Encoder, members
from decmin.tables.table import Coded, Table

_GML_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_WEIGHTS = ("weight", "value", "capacity", "cost", "count")


class _Graph:
    """Nodes and edges, in whatever order a file gives them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.graphs = 0
        self.directed = self.weighted = False
        self._nodes: dict[str, int] = {}
        self._ends: list[str] = []
        self._lines: list[int] = []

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


def read_graphml(source: Source) -> Table:
    graph = _Graph(source)

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "hyperedge":
            raise source.error("GraphML hyperedges are not read; give a table with the columns edge and node", line)
        graph.directed |= attributes.get("edgedefault") == "directed" or attributes.get("directed") == "true"
        if tag == "key" and attributes.get("for") == "edge":
            graph.weighted |= attributes.get("attr.name", "").lower() in _WEIGHTS
        graph.add(tag, attributes, line)

    text = source.text
    indent = len(text) - len(text.lstrip())  # the declaration must come first; moving it keeps the line numbers
    if indent:
        declaration, end, rest = text[indent:].partition(b">")
        text = declaration + end + text[:indent] + rest
    try:
        parse_xml(text, start, "utf-8")
    except expat.ExpatError as error:
        raise source.error(f"the XML is cut off or malformed: {expat.ErrorString(error.code)}", error.lineno) from None
    except InputError:
        raise
    except ValueError as error:
        raise source.error(str(error)) from None
    if graph.graphs > 1:
        source.note(f"joined its {graph.graphs:,} graphs into one")
    return graph.table()


def read_gml(source: Source) -> Table:
    graph = _Graph(source)
    blocks: list[tuple[str, dict[str, str], int]] = []  # each open list's key, fields and line
    key, line = None, 1
    for found in _GML_TOKEN.finditer(source.text.decode()):
        token = found[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and blocks:
            _close(graph, blocks)
        elif key is None:
            if not token[0].isalpha() and token[0] != "_":
                raise source.error(f"expected a GML key, such as node or edge, but found {shown(token)!r}", line)
            key = token.lower()
        elif token == "[":
            if len(blocks) >= limits.DEPTH:
                raise source.error(f"lists are nested more than {limits.DEPTH} deep, which is the limit", line)
            blocks.append((key, {}, line))
            key = None
        elif token == "]" or token.count('"') == 1:
            raise source.error(f"the value of {shown(key)!r} is missing, or its quote is never closed", line)
        else:
            if blocks:
                blocks[-1][1][key] = html.unescape(token[1:-1]) if token[0] == '"' and len(token) < 4000 else token
            key = None
        line += token.count("\n")
    if blocks or key:
        raise source.error(f"{shown(blocks[-1][0] if blocks else key)!r} never ends; the file is cut off", line)
    if graph.graphs > 1:
        raise source.error(f"it holds {graph.graphs:,} graphs; give one at a time")
    return graph.table()


def _close(graph: _Graph, blocks: list[tuple[str, dict[str, str], int]]) -> None:
    kind, fields, line = blocks.pop()
    if [block[0] for block in blocks] == ([] if kind == "graph" else ["graph"]):
        graph.directed |= kind == "graph" and fields.get("directed") == "1"
        graph.weighted |= kind == "edge" and any(name in fields for name in _WEIGHTS)
        graph.add(kind, fields, line)
