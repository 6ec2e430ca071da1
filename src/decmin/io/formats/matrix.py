"""A matrix with tasks down and agents across. An empty cell means that the pair is not allowed."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array
from decmin.core.words import listed, shown
from decmin.errors import InputError
from decmin.io.format import Format, Request
from decmin.io.sheets import layout, tabular
from decmin.io.sheets.cells import Encoder, coded, members, rows_with, texts
from decmin.io.sheets.grid import Grid, Shape, filled_width
from decmin.io.sheets.numerals import normalize, normalize_figures
from decmin.tables import times
from decmin.tables.headers import AGENTS, PAIRS, TASKS, folded
from decmin.tables.numbers import flags
from decmin.tables.table import Coded, Column, Table

_MARKS = {"", "-", "x", "y", "n", "yes", "no", "true", "false", "✓", "✔"}
_TASK_CORNERS = {"date", "day", *map(folded, PAIRS.spellings("task"))}
_VALUE_CORNERS = {"", "cost", "score"}
_PAIR_COLUMNS = {folded(name) for name in PAIRS.spellings() if name not in PAIRS.spellings("task")} - {"max", "min"}
_ABOUT_ROWS = re.compile(r"total|sum|count|hours|hrs|weight|priority|senior|grade|band|(total|number|no)of.*|.*hours")
_ABOUT_TASKS = re.compile(r"date|day|weekday|week|weekend|month|night|holiday|start|end|duration|length|minutes")
_NEED = re.compile(r"(\w+ )?(needed|required)|(needed|required) \w+|headcount|staffing|cover")
_NAMES_TOO = ("max", "min")


class _Matrix(NamedTuple):
    """The cells under a header row."""

    line: int
    header: list[str]
    labels: Coded  # of the rows
    columns: list[Coded]
    lines: Array


def is_matrix(grid: Grid, place: int) -> bool:
    """Whether this row names agents, or days, above columns of marks or numbers."""
    header = layout.header_cells(grid.head[place][1], grid)
    if len(header) < 3 or any(folded(cell) in _PAIR_COLUMNS for cell in header[1:]):
        return False
    corner = _corner(header)
    is_grid_of_days = AGENTS.meaning(corner) == "agent" and _are_days(header[1:])
    if corner not in _TASK_CORNERS | _VALUE_CORNERS and not is_grid_of_days:
        return False
    rows = [row for _, row in grid.head[place + 1 :]]
    words = sum(_holds_words(row[i] for row in rows if i < len(row)) for i in range(1, len(header)))
    return bool(rows) and len(header) - 1 - words > max(words, 1)


def _corner(header: Sequence[str]) -> str:
    """The top left cell; of "shift/person", what the rows are."""
    return folded(header[0].replace("\\", "/").partition("/")[0])


def _are_days(labels: Sequence[str]) -> bool:
    """Whether most are days, such as "2027-03-15", "15 Mar" or "Mon early". One alone could be the name Sunday."""
    return sum(map(_is_day, labels)) > max(len(labels) / 2, 1)


def _is_day(label: str) -> bool:
    words = label.replace(",", " ").split()[:3] or [""]
    if times.is_date(label) or times.is_date(words[0]) or times.weekday_number(words[0]) is not None:
        return not label.isdigit()
    return re.fullmatch(r"\d\d?\W\w+\.?|\w+ \d\d?", label) is not None and times.is_date(_with_year(label))


def _with_year(label: str) -> str:
    return f"{label}{'/' if '/' in label else ' '}2000"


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
    matrix = _read_cells(request, grid, place)
    days_across = _has_days_across(request, matrix)
    across, about = _sort_columns(request, matrix, agents_down=days_across or request.swap)
    rows, places, values = _read_pairs(request, grid, matrix, across)

    down_key, across_key = ("agent", "task") if days_across else ("task", "agent")
    down = Table({down_key: matrix.labels, **about}, file=source.name, lines=matrix.lines)
    bounds = [name for name in about if name in ("need", "size", "min", "max", "base")]
    normalize(down, bounds, options.decimal, grid.delimiter)
    normalize_figures(down, [name for name in about if name not in bounds], options.decimal, grid.delimiter)
    ends = {down_key: Coded(rows, matrix.labels.labels), across_key: Coded(places, list(across))}
    table = Table({"task": ends["task"], "agent": ends["agent"], **values}, file=source.name, lines=matrix.lines[rows])
    for name in about:
        if name not in bounds:
            column = coded(down.pop(name))
            table.setdefault(name, Coded(column.codes[rows], column.labels))
            table.standard |= {name}  # it has had its note
    if folded(matrix.header[0]) in _TASK_CORNERS or AGENTS.meaning(matrix.header[0]) == down_key:
        table.headers[down_key] = matrix.header[0]
    table.extras = {f"{down_key}s": down, f"{across_key}s": members(across_key, list(across), source)}
    table.oriented = days_across
    return table


def _read_cells(request: Request, grid: Grid, place: int) -> _Matrix:
    source = request.source
    grid.chosen()
    layout.skip_titles(grid, place, request.options)
    line, header = grid.head[place]
    header = header[: filled_width(header)]
    if len(header) < 2 or not grid.head[place + 1 :]:
        raise source.error("a matrix needs a row of agents, and below it a row for each task", line)
    (labels, *columns), given_lines = grid.body(Shape(grid.head[place + 1][0], len(header), header=header))
    lines = np.asarray(given_lines)
    if len(labels) > 1 and tabular.is_total(labels[-1]):
        source.note(f"left out the totals on line {lines[-1]}")
        labels, *columns = (coded(list(column[:-1])) for column in (labels, *columns))
        lines = lines[:-1]
    if (empty := rows_with(labels, "")).any():
        raise source.error("this row has no task", lines[empty.argmax()])
    if len(labels.labels) < len(labels):
        again = int((labels.codes != np.arange(len(labels))).argmax())
        first = lines[labels.codes[again]]
        raise source.error(f"{shown(labels[again])!r} already has a row, on line {first}", lines[again])
    return _Matrix(line, header, labels, columns, lines)


def _has_days_across(request: Request, matrix: _Matrix) -> bool:
    """Days are tasks, unless the top left cell says that the rows are, as when jobs are spread over days."""
    names = [name for name in matrix.header[1:] if AGENTS.meaning(name) is None]
    if not _are_days(names) or _are_days(texts(matrix.labels)[:100]):
        return False
    if _corner(matrix.header) in _TASK_CORNERS - {"date", "day"}:
        if not request.swap:
            request.source.note("took the days across as agents, and evened out their loads; see --swap")
        return False
    if not request.swap:
        request.source.note("took the days across as the tasks, and the rows as the agents, as --swap does")
    return True


def _sort_columns(request: Request, matrix: _Matrix, agents_down: bool) -> tuple[dict[str, Coded], dict[str, Coded]]:
    """The columns that hold pairs, and those that describe the rows, under their standard names if they have any."""
    source = request.source
    named = set(map(folded, request.options.columns or ()))
    across: dict[str, Coded] = {}
    about: dict[str, Coded] = {}
    described = []
    for number, (name, column) in enumerate(zip(matrix.header[1:], matrix.columns, strict=True), 2):
        if name in across or (not name and any(column.labels)):
            raise source.error(f"column {number} needs an agent's name that no other column has", matrix.line)
        word = folded(layout.without_unit(name))
        bound = _bound_in(name, agents_down)
        is_about = word in named or _ABOUT_ROWS.fullmatch(word) or (not agents_down and _ABOUT_TASKS.fullmatch(word))
        if bound not in (None, "need") and not agents_down and word not in named:
            cause = f"{shown(name)!r} describes agents, so the rows seem to be the agents; give --swap, or rename it"
            raise source.error(cause, matrix.line)
        if bound is not None and (bound == "need" or agents_down):
            if about.setdefault(bound, column) is not column:
                raise source.error(f"{shown(name)!r} and an earlier column both stand for {bound!r}", matrix.line)
        elif name not in ("task", "agent") and (is_about or _holds_words(texts(column))):
            about[name] = column
            described.append(name)
        elif name:
            across[name] = column
    if not across:
        raise source.error("this row names no agents", matrix.line)
    if "need" in about and agents_down:
        raise source.error("a column of needs cannot be swapped; give it in a file of its own", matrix.line)
    if unasked := [name for name in described if folded(name) not in named]:
        down, other = ("agents", "tasks") if agents_down else ("tasks", "agents")
        source.note(f"took {listed(unasked)} as describing the {down}, not as {other}")
    return across, about


def _bound_in(header: str, agents_down: bool) -> str | None:
    """Which of `need`, `size`, `min`, `max` and `base` a header stands for, if any."""
    name = layout.without_unit(header)
    if TASKS.meaning(name) == "need" or _NEED.fullmatch(name.lower().replace("_", " ")):
        return "need"
    if AGENTS.meaning(name) == "agent" or (folded(name) in _NAMES_TOO and not agents_down):
        return None
    if folded(name) == "places" and not agents_down:
        return "need"
    return AGENTS.meaning(name)


def _read_pairs(
    request: Request, grid: Grid, matrix: _Matrix, across: dict[str, Coded]
) -> tuple[Array, Array, dict[str, Column]]:
    """The row and the column of each allowed pair, and their costs or scores."""
    encoder = Encoder()
    codes = np.stack([encoder(texts(column))[column.codes] for column in across.values()], axis=1)
    cells = encoder.labels
    values = request.values or _meaning(grid, matrix.header[0], cells, matrix.line)
    rows, places = np.nonzero(np.array([cell not in ("", "-") for cell in cells])[codes])
    used, inverse = np.unique(codes[rows, places], return_inverse=True)
    column = Coded(inverse, [cells[code] for code in used.tolist()])
    table = Table({values: column}, file=request.source.name, lines=matrix.lines[rows])
    try:
        if values == "allowed":
            allowed = flags(table, values, False)
            return rows[allowed], places[allowed], {}
        normalize(table, [values], request.options.decimal, grid.delimiter)
    except InputError as error:  # the file has no column of that name
        raise request.source.error(error.cause, error.row) from None
    return rows, places, table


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
