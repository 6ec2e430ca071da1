"""Graphs in any format, as tables of edges."""

import re
from typing import Unpack

import numpy as np

from decmin.core.exact import Array
from decmin.core.words import counted, listed
from decmin.io.files.source import File, Source, line_at
from decmin.io.formats.adjacency import read_hmetis, read_matrix_market, read_metis
from decmin.io.formats.markup import read_gml, read_graphml
from decmin.io.sheets import layout, tabular
from decmin.io.sheets.cells import coded, members, taken, texts
from decmin.io.sheets.layout import TABLE_FORMATS, Options, TableOptions
from decmin.tables.headers import EDGES, PINS, folded
from decmin.tables.table import Coded, Table

_READERS = {
    "gml": read_gml,
    "graphml": read_graphml,
    "hmetis": read_hmetis,
    "metis": read_metis,
    "mtx": read_matrix_market,
}
_SUFFIXES = {
    **{name: name for name in _READERS},
    "graph": "metis",
    "hgr": "hmetis",
    "mm": "mtx",
    "matrix-market": "mtx",
    "snap": "edges",
    "konect": "edges",
    "edgelist": "edges",
}
_OPENINGS = {
    "mtx": rb"%%?MatrixMarket",
    "graphml": rb"<(\?xml|graphml)",
    "gml": rb"((Creator|Version) .*+\s++)*+graph\s*\[",
}
_PROMISE = re.compile(
    rb"^# Nodes: \d+ Edges: (\d{1,18})\b|\A% (?:sym|asym|bip) .*\n% (\d{1,18}) \d+ \d+$", re.MULTILINE
)


def read_graph(
    file: File, *, format: str | None = None, keep_repeats: bool = False, **options: Unpack[TableOptions]
) -> Table:
    r"""Read the edges of a graph, for `orient`.

    In a plain graph, a pair listed twice or in both directions is one edge, loops are dropped and weights are
    ignored, each with an `InputWarning`. Rows with a `count`, `directed` or cost column are never merged,
    nor are those with a column that `columns` keeps, such as `{"heavy": []}` for a goal on marked edges.
    A hypergraph comes back with the columns `edge` and `node`, one row for each node of each edge.

    Parameters
    ----------
    file
        A path, "-" for standard input, or an open file. It may be gzipped.
    format
        "edges" (SNAP, KONECT), "csv", "tsv", "xlsx", "parquet", "metis", "hmetis", "mtx", "graphml" or "gml".
        By default the name and the contents decide.
    keep_repeats
        Keep every row, loops too.
    **options
        As for `read_table`.

    Examples
    --------
    >>> from io import StringIO
    >>> edges = read_graph(StringIO("a b\nb c\n"))
    >>> list(edges["u"]), list(edges["v"])
    (['a', 'b'], ['b', 'c'])
    """
    settings = Options(**options)
    source = Source(file, settings.encoding)
    format = source.format(format, (*_READERS, *TABLE_FORMATS, "edges"), _SUFFIXES)
    if format is None and not source.raw.startswith((b"PK\x03\x04", b"PAR1")):
        start = source.text[:1000].lstrip()
        format = next((name for name, opening in _OPENINGS.items() if re.match(opening, start, re.IGNORECASE)), None)
    table = _READERS[format](source) if format in _READERS else _edge_list(source, format, settings)
    if keep_repeats or "u" not in table or len(table) > 2:
        return table
    return _simplified(source, table)


def _edge_list(source: Source, format: str | None, options: Options) -> Table:
    grids = layout.grids(source, format, options, EDGES.name)
    table = tabular.known_table(grids, EDGES, options)
    if table is None and (pins := tabular.known_table(grids, PINS, options)) is not None:
        return pins
    grid, place = (grids[0], 0) if table is not None else tabular.likeliest(grids)
    if table is None:
        if options.header is False or not (options.header or layout.looks_like_header(grid, place, EDGES)):
            table = tabular.bare_table(grid, place, EDGES, options, ("u", "v"))
        else:
            first = layout.header_cells(grid.head[place][1], grid)
            known = set(layout.standard_names(first[2:], EDGES, options, source)) & {"u", "v"}
            if len(first) < 2 or known or not all(first[:2]):
                raise layout.missing_column(grid, place, EDGES, options)
            table = tabular.headed_table(grid, place, EDGES, options, ("u", "v"))
            source.note(f"took the columns {listed(first[:2])} as the ends of each edge")
    kept = set(map(folded, ["cost", *EDGES.synonyms, *(options.columns or ())]))
    if ignored := [name for name in table if folded(name) not in kept]:
        source.note(f"ignored the weights or other data in column {listed([table.header(name) for name in ignored])}")
        for name in ignored:
            del table[name]
    if grid.delimiter is None:
        return table
    start = source.text[:4096]
    if promise := _PROMISE.search(start):
        if table.rows < (edges := int(promise[1] or promise[2])):
            source.check_count(table.rows, edges, "edges", line_at(start, promise.end()))
        source.check_ending()
    if re.match(rb"% *bip\b", start):  # KONECT numbers each side from 1
        source.note("it is bipartite, so its nodes are named 'left 1', 'right 1' and so on")
        ends = [np.unique(coded(table[end]).codes, return_inverse=True) for end in "uv"]
        old = texts(coded(table["u"]))
        labels = [f"{side} {old[i]}" for side, (used, _) in zip(("left", "right"), ends, strict=True) for i in used]
        table.update(u=Coded(ends[0][1], labels), v=Coded(ends[1][1] + len(ends[0][0]), labels))
    return table


def _simplified(source: Source, table: Table) -> Table:
    """The first row of each pair of different nodes."""
    u, v = coded(table["u"]), coded(table["v"])
    keep = u.codes != v.codes
    if loops := table.rows - int(np.count_nonzero(keep)):
        source.note(f"dropped {counted(loops, 'loop')}; --keep-repeats keeps every row")
        table.extras.setdefault("nodes", members("node", texts(u), source))
    key = np.minimum(u.codes, v.codes).astype(np.int64)
    key *= len(u.labels)
    key += np.maximum(u.codes, v.codes)
    keep[_repeats(key)] = False
    if repeats := table.rows - loops - int(np.count_nonzero(keep)):
        source.note(
            f"merged {counted(repeats, 'row')} into earlier ones with the same ends; --keep-repeats keeps every row"
        )
    return taken(table, keep) if loops or repeats else table


def _repeats(key: Array) -> Array:
    """The rows whose key an earlier row has."""
    # NumPy sorts numbers several times as fast as it sorts indices, so each row rides below a hash of its key.
    bits = np.uint64(len(key).bit_length())
    packed = key.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    packed >>= bits
    packed <<= bits
    packed |= np.arange(len(key), dtype=np.uint64)
    packed.sort()
    mask = (np.uint64(1) << bits) - np.uint64(1)
    same = np.flatnonzero((packed[1:] ^ packed[:-1]) <= mask)
    earlier, later = ((packed[places] & mask).view(np.int64) for places in (same, same + 1))
    equal = key[earlier] == key[later]
    if equal.all():
        return later
    # Where two keys share a hash, their rows may interleave. Settle those few exactly.
    doubtful = np.isin(packed[same] >> bits, packed[same[~equal]] >> bits)
    rows = np.union1d(earlier[doubtful], later[doubtful])
    return np.concatenate([later[~doubtful], np.delete(rows, np.unique(key[rows], return_index=True)[1])])
