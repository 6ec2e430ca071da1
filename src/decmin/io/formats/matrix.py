"""A matrix with tasks down and agents across. An empty cell means that the pair is not allowed."""

from collections.abc import Iterable, Sequence

import numpy as np

from decmin.core.words import listed, shown
from decmin.errors import InputError
from decmin.io.format import Format, Request
from decmin.io.sheets import layout, tabular
from decmin.io.sheets.cells import Encoder, coded, members, rows_with, texts
from decmin.io.sheets.grid import Grid, Shape, filled_width
from decmin.io.sheets.numerals import normalize
from decmin.io.sheets.tabular import is_total
from decmin.tables.headers import PAIRS, TASKS, folded
from decmin.tables.numbers import flags
from decmin.tables.table import Coded, Column, Table

_MARKS = {"", "-", "x", "y", "n", "yes", "no", "true", "false", "✓", "✔"}
_CORNERS = {"", "date", "day", *map(folded, (*PAIRS.spellings("task"), "cost", "score"))}
_ABOUT_TASKS = {"date", "day", "weekday", "week", "weekend", "total", "sum"}
_NEED = set(map(folded, TASKS.spellings("need")))
_COLUMNS = {folded(name) for name in PAIRS.spellings() if name not in PAIRS.spellings("task")} - {"max", "min"}


def is_matrix(grid: Grid, place: int) -> bool:
    """Whether this row names agents above columns of marks or numbers."""
    header = layout.header_cells(grid.head[place][1], grid)
    corner = folded(header[0].replace("\\", "/").partition("/")[0]) if header else None
    if len(header) < 3 or corner not in _CORNERS or any(folded(cell) in _COLUMNS for cell in header[1:]):
        return False
    rows = [row for _, row in grid.head[place + 1 :]]
    words = sum(_holds_words(row[i] for row in rows if i < len(row)) for i in range(1, len(header)))
    return bool(rows) and len(header) - 1 - words > max(words, 1)


def _holds_words(cells: Iterable[str]) -> bool:
    """Whether a column has text, and no mark or number."""
    filled = set(cells) - {"", "-"}
    return bool(filled) and not any(cell.lower() in _MARKS or _is_amount(cell) for cell in filled)


def _is_amount(cell: str) -> bool:
    return layout.is_number(cell.strip("$€£¥% "))


def _fits(request: Request) -> bool:
    grids, options = request.grids, request.options
    return not tabular.find_known_header(grids, PAIRS, options) and bool(layout.find_header(grids, is_matrix, options))


def _read(request: Request) -> Table:
    source, options = request.source, request.options
    grid, place = layout.find_header(request.grids, is_matrix, options) or tabular.likeliest(request.grids)
    grid.chosen()
    layout.skip_titles(grid, place, options)
    line, header = grid.head[place]
    header = header[: filled_width(header)]
    if len(header) < 2 or not grid.head[place + 1 :]:
        raise source.error("a matrix needs a row of agents, and below it a row for each task", line)
    (tasks, *columns), lines = grid.body(Shape(grid.head[place + 1][0], len(header), header=header))
    lines = np.asarray(lines)
    if len(tasks) > 1 and is_total(tasks[-1]):
        source.note(f"left out the totals on line {lines[-1]}")
        tasks, *columns = (coded(list(column[:-1])) for column in (tasks, *columns))
        lines = lines[:-1]
    if (empty := rows_with(tasks, "")).any():
        raise source.error("this row has no task", lines[empty.argmax()])
    if len(tasks.labels) < len(tasks):
        again = int((tasks.codes != np.arange(len(tasks))).argmax())
        first = lines[tasks.codes[again]]
        raise source.error(f"{shown(tasks[again])!r} already has a row, on line {first}", lines[again])

    agents: dict[str, Coded] = {}
    needs: dict[str, Column] = {}
    about: dict[str, Coded] = {}
    named = _ABOUT_TASKS | set(map(folded, options.columns or ()))
    for number, (name, column) in enumerate(zip(header[1:], columns, strict=True), 2):
        if name in agents or (not name and any(column.labels)):
            raise source.error(f"column {number} needs an agent's name that no other column has", line)
        if folded(name) in _NEED:
            needs["need"] = column
        elif name not in ("task", "agent") and (folded(name) in named or _holds_words(texts(column))):
            about[name] = column
        elif name:
            agents[name] = column
    if not agents:
        raise source.error("this row names no agents", line)

    encoder = Encoder()
    codes = np.stack([encoder(texts(column))[column.codes] for column in agents.values()], axis=1)
    cells = encoder.labels
    values = request.values or _meaning(grid, header[0], cells, line)
    rows, places = np.nonzero(np.array([cell not in ("", "-") for cell in cells])[codes])
    names = list(agents)
    table = Table({"cell": Coded(codes[rows, places], cells)}, file=source.name, lines=lines[rows])
    numbers: dict[str, Column] = {}
    try:
        if values == "allowed":
            allowed = flags(table, "cell", False)
            rows, places = rows[allowed], places[allowed]
        else:
            used, inverse = np.unique(codes[rows, places], return_inverse=True)
            table["cell"] = Coded(inverse, [cells[code] for code in used.tolist()])
            normalize(table, ["cell"], options.decimal, grid.delimiter)
            numbers[values] = table["cell"]
    except InputError as error:  # the file has no column of that name
        raise source.error(error.cause, error.row) from None
    for name, column in about.items():
        numbers.setdefault(name, Coded(column.codes[rows], column.labels))
    if about:
        source.note(f"took {listed(list(about))} as describing the tasks, not as agents")
    listed_tasks = members("task", texts(tasks), source, **needs)
    listed_tasks.lines = lines
    return Table(
        {"task": Coded(rows, tasks.labels), "agent": Coded(places, names), **numbers},
        file=source.name,
        lines=lines[rows],
        headers={"task": header[0]} if folded(header[0]) in _CORNERS - {"", "cost", "score"} else {},
        extras={"tasks": listed_tasks, "agents": members("agent", names, source)},
    )


def _meaning(grid: Grid, corner: str, cells: Sequence[str], line: int) -> str:
    if folded(corner) in ("cost", "score"):
        return folded(corner)
    found = {cell.lower() for cell in cells}
    numbers = set(filter(_is_amount, found))
    if numbers <= {"1"} or len(found - numbers - {"", "-"}) > len(numbers):
        return "allowed"
    if found <= {"0", "1"}:
        grid.source.note("read 1 as allowed and 0 as not allowed; give --values cost or --values score otherwise")
        return "allowed"
    raise grid.source.error(
        "this is a matrix whose numbers could be costs (lower is better) or scores (higher is better);"
        " give --values cost or --values score, or write cost or score in its top left cell",
        line,
    )


FORMAT = Format("matrix", "a matrix", fits=_fits, readers={"pairs": _read})
