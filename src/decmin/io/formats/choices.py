"""Students' choices of projects, with a column or a row for each choice. Students are the tasks."""

import re
from collections.abc import Sequence

import numpy as np

from decmin.core.words import counted, listed, shown
from decmin.io import responses
from decmin.io.bids import read_cells
from decmin.io.format import Format, Request
from decmin.io.formats.matrix import is_matrix
from decmin.io.sheets import layout, tabular
from decmin.io.sheets.cells import coded, members
from decmin.io.sheets.grid import Grid, Row
from decmin.io.sheets.layout import Options
from decmin.io.sheets.numerals import normalize
from decmin.io.sheets.workbook import SheetGrid
from decmin.tables.headers import AGENTS, PAIRS, TASKS, Schema, folded
from decmin.tables.table import Column, Table

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_NTH = rf"(?:{'|'.join(_ORDINALS)}|[0-9]{{1,4}}(?:st|nd|rd|th|\.0?)?)"
_CHOICE = r"(?:choice|preference|pref|pick|wish)"
_RANKED = re.compile(rf"(?<!\w)({_NTH}) ?(?:project )?{_CHOICE}\b|\b{_CHOICE} ?(?:#|no\.? ?)?([0-9]{{1,4}})\b")
_NO_CHOICE = ("", "none", "n/a")
_RANKS = ("rank", "ranking", "choice")
_WORDING = re.compile(f"{_CHOICE}|rank", re.IGNORECASE)
_BY_ROW = Schema(
    "pairs",
    ("task", "agent"),
    {
        "task": "student student_name student_id students pupil",
        "agent": "project project_name project_id projects",
        "min": PAIRS.synonyms["min"],
        "max": PAIRS.synonyms["max"],
    },
)


def _rank(text: str) -> int:
    """1 for "1", "1st", "first" or "1st choice"."""
    word = text.lower().removesuffix("choice").strip()
    if not re.fullmatch(_NTH, word):
        cause = f"{shown(text)!r} is not a rank" if text else "the rank is missing"
        raise ValueError(f"{cause}; write 1 for a first choice, 2 for a second, and so on")
    return _ORDINALS.index(word) + 1 if word in _ORDINALS else int(re.split(r"\D", word)[0])


def _choice_columns(header: Sequence[str]) -> dict[int, int]:
    """The rank of each column such as "1st choice", by its place. "Reason for 1st choice" is none."""
    ranks = {}
    for i, title in enumerate(header):
        words = re.sub(r"[\s_-]+", " ", title.lower())
        if (found := _RANKED.search(words)) and not re.search(r"\b(why|reasons?|comments?|motivation)\b", words):
            ranks[i] = _rank(found[1] or found[2])
    return ranks


def _has_choice_columns(grid: Grid, place: int) -> bool:
    header = layout.header_cells(grid.head[place][1], grid)
    ranks = _choice_columns(header)
    return 1 in ranks.values() and len(ranks) < len(header) and not is_matrix(grid, place)


def _has_rank_column(grid: Grid, place: int) -> bool:
    """Beside a cost or a score, a rank is just one more column."""
    header = [layout.without_unit(title) for title in layout.header_cells(grid.head[place][1], grid)]
    if any(PAIRS.meaning(title) in ("cost", "score") or folded(title) in ("task", "agent") for title in header):
        return False
    return any(folded(title) in _RANKS for title in header) and set(_BY_ROW.required) <= set(
        map(_BY_ROW.meaning, header)
    )


def _fits(request: Request) -> bool:
    grids, options = request.grids, request.options
    if not responses.may_detect(request) or not responses.mentions(grids, _WORDING):
        return False
    if layout.find_header(grids, _has_rank_column, options):
        return True
    if tabular.find_known_header(grids, PAIRS, options):
        return False
    return layout.find_header(grids, _has_choice_columns, options) is not None


def _read(request: Request) -> Table:
    grids, options, source = request.grids, request.options, request.source
    by_row = layout.find_header(grids, _has_rank_column, options)
    found = by_row or layout.find_header(grids, _has_choice_columns, options)
    if found is None:
        raise source.error("expected the columns student, 1st choice, 2nd choice and so on; or student, project, rank")
    grid, place = found
    projects = _read_projects(request, grid)
    table = _read_by_row(request, grid, place) if by_row else _read_by_column(request, grid, place)
    if projects is not None:
        table.extras["agents"] = projects
    table.oriented = True
    students = table.extras["tasks"].rows if "tasks" in table.extras else len(coded(table["task"]).labels)
    source.note(
        f"read as the choices of {counted(students, 'student')}, who are the tasks; the projects are the agents."
        " A first choice costs 0, a second 1, and so on"
    )
    return table


def _read_projects(request: Request, choices: Grid) -> Table | None:
    """The workbook's sheet `projects`."""
    if not isinstance(choices, SheetGrid) or request.container.open_sheets is None:
        return None
    sheets = request.container.open_sheets(request.source)
    sheet = next((sheet for sheet in sheets if folded(sheet.name) == "projects" and sheet.name != choices.name), None)
    if sheet is None:
        return None
    choices.read_with(sheet.name)
    grid, options = SheetGrid(request.source, sheet), Options(decimal=request.options.decimal)
    table = tabular.known_table([grid], AGENTS, options)
    if table is None:
        raise request.source.error(f"the sheet {sheet.name!r} needs the columns Project and Places")
    table.file = f"{table.file}#{sheet.name}"
    return table


def _read_by_row(request: Request, grid: Grid, place: int) -> Table:
    table = tabular.headed_table(grid, place, _BY_ROW, request.options)
    key = next(key for key in table if folded(layout.without_unit(key)) in _RANKS)
    ranks, codes = read_cells(table, key, _rank)
    first = 0 if 0 in ranks else 1
    del table[key]
    table["cost"] = np.array(ranks, np.int64)[codes] - first
    return table


def _student_columns(header: Sequence[str], rows: Sequence[Row]) -> list[int]:
    """Students are known by their names or, if two share one, by their numbers."""
    names = responses.name_columns(header, rows)
    numbers = [i for i, title in enumerate(header) if responses.STUDENT_NUMBER.fullmatch(folded(title))]
    has_namesakes = len({tuple(cells[i] for i in names) for _, cells in rows}) < len(rows)
    return numbers[:1] if numbers and has_namesakes else names


def _read_by_column(request: Request, grid: Grid, place: int) -> Table:
    source = request.source
    layout.skip_titles(grid, place, request.options)
    line, header = grid.head[place][0], layout.header_cells(grid.head[place][1], grid)
    ranks = _choice_columns(header)
    if sorted(ranks.values()) != list(range(1, len(ranks) + 1)):
        titles = listed([header[i] for i in ranks])
        raise source.error(
            f"there should be one column for each choice from the first on, but there are {titles}", line
        )
    rows = responses.read_rows(grid, place, header)
    others = [i for i, title in enumerate(header) if i not in ranks and not responses.is_stamp(title)]
    others = [i for i in others if any(cells[i] for _, cells in rows)]
    names = _student_columns(header, rows) or others[:1]
    if not names:
        raise source.error("no column names the students; add one with the header Student", line)
    students = responses.read_names(source, rows, names)

    costs: dict[tuple[str, str], int] = {}
    lines, repeaters = [], []
    for student, (number, cells) in zip(students, rows, strict=True):
        for i in sorted(ranks, key=ranks.__getitem__):
            if (student, cells[i]) in costs:
                repeaters.append(student)
            elif folded(cells[i]) not in _NO_CHOICE:
                costs[student, cells[i]] = ranks[i] - 1
                lines.append(number)
    if repeaters:
        source.note(f"{listed(list(dict.fromkeys(repeaters)))} named a project twice; its better rank counts")
    columns: dict[str, Column] = {
        "task": responses.among(students, (student for student, _ in costs)),
        "agent": coded(project for _, project in costs),
        "cost": np.array(list(costs.values()), np.int64),
    }
    table = Table(columns, file=source.name, lines=lines, headers={"task": "student", "agent": "project"})
    about = members("task", students, source)
    about.lines, about.incidental = [number for number, _ in rows], True
    for i in others:
        if i not in names and header[i] and folded(header[i]) not in ("task", "agent"):
            key = "need" if TASKS.meaning(header[i]) == "need" else header[i]
            about[key] = coded(cells[i] for _, cells in rows)
    normalize(about, [key for key in about if key == "need"], request.options.decimal, grid.delimiter)
    table.extras["tasks"] = about
    return table


FORMAT = Format("choices", "students' choices", fits=_fits, readers={"pairs": _read})
