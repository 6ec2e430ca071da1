"""Graphs on the nodes 1 to n: METIS, hMETIS and Matrix Market."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array
from decmin.core.words import shown
from decmin.io.files.source import Source
from decmin.io.sheets.cells import Numbered, members, node_numbers
from decmin.io.sheets.delimited import TextGrid
from decmin.io.sheets.grid import SPACES, Shape
from decmin.tables.numbers import parse_number
from decmin.tables.table import Coded, Table


class _Lists(NamedTuple):
    """Lines of node numbers, end to end. `owners` counts the lines from 0."""

    nodes: Array
    owners: Array
    lines: Array


def _header(source: Source, form: str, least: int, most: int) -> tuple[int, list[str], Iterator[tuple[int, str]]]:
    """The first line that is not a comment, its words, and the lines after it."""
    lines = ((line, text) for line, text in source.lines() if not text.startswith(("%", "#")))
    line, text = next(((line, text) for line, text in lines if text), (1, ""))
    if not least <= len(text.split()) <= most:
        raise source.error(f"expected the header '{form}', not {shown(text)!r}; see --format", line)
    return line, text.split(), lines


def _lists(source: Source, lines: Sequence[tuple[int, str]], size: int, skip: int, step: int) -> _Lists:
    """Of each line, every `step`-th word after the first `skip`. The others are weights."""
    nodes, counts = array("q"), array("q")
    for line, text in lines:
        words = text.split()
        if len(words) < skip or (len(words) - skip) % step:
            raise source.error("a weight that the header promises is missing", line)
        try:
            nodes.extend(map(int, words := words[skip::step]))
        except (ValueError, OverflowError):
            for word in words:
                source.whole(word, "a node", line)
        counts.append(len(words))
    owners = np.repeat(np.arange(len(lines), dtype=np.int32), counts)
    numbers, places = np.asarray(nodes), np.array([line for line, _ in lines], np.int64)[owners]
    if len(bad := np.flatnonzero((numbers < 1) | (numbers > size))):
        raise source.error(f"{numbers[bad[0]]} is not a node number from 1 to {size:,}", places[bad[0]])
    return _Lists((numbers - 1).astype(np.int32), owners, places)


def _weights(source: Source, words: list[str], most: int, line: int) -> list[bool]:
    """The digits of a header's `fmt`, last first."""
    code = words[2].lstrip("0") if words[2:] else ""
    if len(code) > most or code.strip("01"):
        raise source.error(f"the format code should be up to {most} digits of 0 or 1, not {shown(words[2])!r}", line)
    if code:
        source.note("ignored the weights")
    return [digit == "1" for digit in reversed(code.zfill(most))]


def _graph(source: Source, u: Array, v: Array, labels: Sequence[str], lines: Sequence[int] | Array) -> Table:
    extras = {"nodes": members("node", labels, source)}
    return Table({"u": Coded(u, labels), "v": Coded(v, labels)}, file=source.name, lines=lines, extras=extras)


def read_metis(source: Source) -> Table:
    """Line i lists the neighbours of node i, so each edge is there twice."""
    line, words, rest = _header(source, "nodes edges [fmt [ncon]]", 2, 4)
    size, edges = source.claimed(words[0], "nodes", line), source.whole(words[1], "the number of edges", line)
    on_edges, on_nodes, sized = _weights(source, words, 3, line)
    skip = sized + on_nodes * (source.whole(words[3], "ncon", line) if words[3:] else 1)
    rows = list(rest)
    while rows and not rows[-1][1]:
        rows.pop()
    if len(rows) > size:
        raise source.error(f"line {line} promises {size:,} nodes, and this line is one more", rows[size][0])
    if skip:
        source.check_count(len(rows), size, "nodes", line)
    v, u, lines = _lists(source, rows, size, skip, 1 + on_edges)
    loops = int((u == v).sum())
    if 2 * edges not in (len(u), len(u) + loops, len(u) - loops):
        source.check_count(len(u), 2 * edges, f"neighbours for its {edges:,} edges", line)
    forward, backward = u.astype(np.int64) * size + v, v.astype(np.int64) * size + u
    listed, mirrored = np.sort(forward), np.sort(backward)
    if len(odd := np.flatnonzero(listed != mirrored)):
        ours, theirs = listed[odd[0]], mirrored[odd[0]]
        row = (forward == ours if ours < theirs else backward == theirs).argmax()
        raise source.error(f"node {u[row] + 1} lists node {v[row] + 1}, which does not list it back", lines[row])
    return _graph(source, u[u <= v], v[u <= v], Numbered(size), lines[u <= v])


def read_hmetis(source: Source) -> Table:
    """Each line lists the nodes of a hyperedge. The table has a row for each such pin."""
    line, words, rest = _header(source, "hyperedges nodes [fmt]", 2, 3)
    edges, size = source.whole(words[0], "the number of hyperedges", line), source.claimed(words[1], "nodes", line)
    on_edges, on_nodes = _weights(source, words, 2, line)
    rows = [row for row in rest if row[1]]
    what = "lines of hyperedges and node weights" if on_nodes else "hyperedges"
    source.check_count(len(rows), edges + size * on_nodes, what, line)
    source.check_ending()
    nodes, owners, lines = _lists(source, rows[:edges], size, on_edges, 1)
    if len(empty := np.flatnonzero(np.bincount(owners, minlength=edges) == 0)):
        raise source.error("this hyperedge has no nodes", rows[empty[0]][0])
    labels = Numbered(size)
    columns = {"edge": Coded(owners, Numbered(edges)), "node": Coded(nodes, labels)}
    return Table(columns, file=source.name, lines=lines, extras={"nodes": members("node", labels, source)})


def read_matrix_market(source: Source) -> Table:
    """Each entry that is not zero is an edge. The rows and columns of an oblong matrix are different nodes."""
    banner_line, banner = next((line, text.lower().split()) for line, text in source.lines() if text)
    widths = {"pattern": 2, "real": 3, "double": 3, "integer": 3, "complex": 4}
    if banner[0].lstrip("%") != "matrixmarket" or banner[1:3] != ["matrix", "coordinate"] or len(banner) < 4:
        raise source.error("expected '%%MatrixMarket matrix coordinate ...'; dense arrays are not read", banner_line)
    if banner[3] not in widths:
        raise source.error(f"{shown(banner[3])!r} is not pattern, real, integer or complex", banner_line)
    line, words, _ = _header(source, "rows columns entries", 3, 3)
    height, width = source.claimed(words[0], "rows", line), source.claimed(words[1], "columns", line)
    (rows, columns, *weights), lines = TextGrid(source, SPACES).body(Shape(line + 1, widths[banner[3]]))
    source.check_count(len(rows), source.whole(words[2], "the number of entries", line), "entries", line)
    source.check_ending()
    u, v = node_numbers(rows, height, lines, source), node_numbers(columns, width, lines, source)
    if weights:
        source.note("ignored the weights")
        zero = np.logical_and.reduce([np.array(list(map(_is_zero, w.labels)), bool)[w.codes] for w in weights])
        if zero.any():
            source.note(f"left out {int(zero.sum()):,} of its entries, which are zero")
            u, v, lines = u[~zero], v[~zero], np.asarray(lines)[~zero]
    if height == width:
        return _graph(source, u, v, Numbered(height), lines)
    source.note(f"it has {height:,} rows and {width:,} columns, which are taken as the two sides of a bipartite graph")
    labels = [f"row {i}" for i in Numbered(height)] + [f"column {i}" for i in Numbered(width)]
    return _graph(source, u, v + height, labels, lines)


def _is_zero(cell: object) -> bool:
    try:
        return str(cell).lstrip("+-0.")[:1] in ("", "e", "E") and parse_number(cell) == 0
    except ValueError:
        return False
