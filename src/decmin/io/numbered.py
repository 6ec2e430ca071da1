"""What the formats share whose nodes are the numbers 1 to n."""

from collections.abc import Iterator, Sequence

from decmin.core.exact import Array
from decmin.core.words import shown
from decmin.io.files.source import Source
from decmin.io.sheets.cells import members
from decmin.tables.table import Coded, Table


def read_header(source: Source, form: str, least: int, most: int) -> tuple[int, list[str], Iterator[tuple[int, str]]]:
    """The first line that is not a comment, its words, and the lines after it."""
    lines = ((line, text) for line, text in source.lines() if not text.startswith(("%", "#")))
    line, text = next(((line, text) for line, text in lines if text), (1, ""))
    if not least <= len(text.split()) <= most:
        raise source.error(f"expected the header '{form}', not {shown(text)!r}; see --format", line)
    return line, text.split(), lines


def numbered_graph(source: Source, u: Array, v: Array, labels: Sequence[str], lines: Sequence[int] | Array) -> Table:
    extras = {"nodes": members("node", labels, source)}
    return Table({"u": Coded(u, labels), "v": Coded(v, labels)}, file=source.name, lines=lines, extras=extras)
