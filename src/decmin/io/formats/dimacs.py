"""DIMACS minimum-cost and maximum flow problems."""

import re

import numpy as np

from decmin.core.words import shown
from decmin.io.files.source import Source
from decmin.io.sheets.cells import Encoder, Numbered, members, node_numbers
from decmin.io.sheets.delimited import TextGrid
from decmin.io.sheets.grid import SPACES, Shape
from decmin.io.sheets.numerals import whole_or_text
from decmin.tables.table import Coded, Table

PROBLEM = re.compile(rb"^[ \t]*p[ \t]+(min|max)\b", re.MULTILINE | re.IGNORECASE)
_NOT_AN_ARC = re.compile(rb"\n(?!a[ \t])([^\n]*)")
_NUMBERS = {"min": ("min", "max", "cost"), "max": ("max",)}


def read_dimacs(source: Source) -> Table:
    records, arcs, first_arc = _separated(source)
    if not records or records[0][1][0] != "p" or len(records[0][1]) != 4 or records[0][1][1] not in _NUMBERS:
        line = records[0][0] if records else None
        raise source.error("expected 'p min NODES ARCS' or 'p max NODES ARCS' before anything but comments", line)
    line, (_, kind, nodes, promised) = records[0]
    size = source.claimed(nodes, "nodes", line)
    (_, tails, heads, *numbers), lines = TextGrid(source, SPACES, arcs).body(Shape(first_arc, 3 + len(_NUMBERS[kind])))
    source.check_count(len(tails), source.whole(promised, "the number of arcs", line), "arcs", line)
    source.check_ending()
    labels = Numbered(size)
    return Table(
        {
            "tail": Coded(node_numbers(tails, size, lines, source), labels),
            "head": Coded(node_numbers(heads, size, lines, source), labels),
            **dict(zip(_NUMBERS[kind], map(whole_or_text, numbers), strict=True)),
        },
        file=source.name,
        lines=lines,
        extras=_terminals(source, kind, records[1:], labels),
    )


def _separated(source: Source) -> tuple[list[tuple[int, list[str]]], bytes, int]:
    """The words of each line that is no arc and no comment; the text with only its arcs; the first arc's line."""
    text = b"\n" + source.text
    records, line, place = [], 0, 0

    def blank(found: re.Match[bytes]) -> bytes:
        nonlocal line, place
        line += text.count(b"\n", place, found.start() + 1)
        place = found.start() + 1
        words = found[1].decode().lower().split()
        if words[:1] == ["a"]:
            return b"\n" + " ".join(words).encode()
        if words and words[0][0] not in "c#%":
            records.append((line, words))
        return b"\n"

    arcs = _NOT_AN_ARC.sub(blank, text)[1:]
    return records, arcs, max(arcs.find(b"a"), 0) + 1


def _terminals(source: Source, kind: str, records: list[tuple[int, list[str]]], labels: Numbered) -> dict[str, object]:
    """What the `n` lines say, as arguments of `flow`."""
    said: dict[int, tuple[str, int]] = {}
    for line, words in records:
        if words[0] != "n" or len(words) != 3 or (kind == "max" and words[2] not in ("s", "t")):
            form = "n NODE SUPPLY" if kind == "min" else "n NODE s', 'n NODE t"
            raise source.error(f"expected '{form}', an arc or a comment, not {shown(' '.join(words))!r}", line)
        node = int(node_numbers(Coded(np.zeros(1, int), words[1:2]), len(labels), [line], source)[0])
        if node in said:
            raise source.error(f"node {labels[node]} is already described on line {said[node][1]}", line)
        said[node] = words[2], line
    if kind == "min":
        encoder = Encoder()
        codes, lines = np.repeat(encoder(["0"]), len(labels)), np.ones(len(labels), np.int64)
        codes[list(said)] = encoder(supply for supply, _ in said.values())
        lines[list(said)] = [line for _, line in said.values()]
        nodes = members("node", labels, source, supply=whole_or_text(Coded(codes, encoder.labels)))
        nodes.lines = lines
        return {"nodes": nodes}
    extras: dict[str, object] = {"nodes": members("node", labels, source)}
    for name, mark in (("source", "s"), ("sink", "t")):
        if not (ends := [labels[node] for node, (role, _) in said.items() if role == mark]):
            raise source.error(f"it has no {name}: the line 'n NODE {mark}' is missing")
        extras[name] = ends[0] if len(ends) == 1 else ends
    return extras
