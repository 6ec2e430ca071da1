"""The sheets of an xlsx workbook, with each cell as text."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.parsers import expat

from decmin.core.words import listed, shown
from decmin.errors import InputError
from decmin.io.files import limits
from decmin.io.files.source import Source
from decmin.io.files.xmlfile import parse_xml
from decmin.io.sheets.cells import number_text
from decmin.io.sheets.grid import Grid, Row
from decmin.tables.headers import folded

_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, KeyError, ValueError, RuntimeError, OSError)
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")


def cell_text(cell: Any) -> str:
    """Dates are labels in ISO form."""
    if isinstance(cell, float):
        return number_text(cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, datetime.datetime | datetime.time) and not (cell.second or cell.microsecond or cell.tzinfo):
        return str(cell)[:-3].removesuffix(" 00:00")
    return str(cell)


def _address(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as "B7", from 1."""
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError("a cell has a bad address")
    column = 0
    for letter in found[1].upper():
        column = column * 26 + ord(letter) - 64
    return int(found[2]), column


class _Survey:
    """A first pass over a sheet. Calamine allocates its whole rectangle, and reads a failed formula as empty."""

    def __init__(self) -> None:
        self.height = self.width = self._row = self._column = 0
        self.faults: dict[tuple[int, int], str] = {}
        self.merged: list[tuple[int, int, int]] = []  # the first row, the last row and the first column
        self._kind: str | None = None

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _address(attributes["r"])
            self._kind = attributes.get("t")
            if self._kind == "e":
                self.faults[self._row, self._column] = "#ERROR"
        elif tag in ("v", "is", "f"):
            self.height, self.width = max(self.height, self._row), max(self.width, self._column)
            if tag == "f" and self._kind != "str":
                self.faults.setdefault((self._row, self._column), "#UNCALCULATED")
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            top, column = _address(first)
            self.merged.append((top, _address(last or first)[0], column))


class SheetGrid(Grid):
    def __init__(self, source: Source, archive: zipfile.ZipFile, name: str, part: str, others: list[str]) -> None:
        super().__init__(source)
        self._archive, self._name, self._part, self._others = archive, name, part, others

    def chosen(self) -> None:
        if self._others:
            self.source.note(
                f"read the sheet {shown(self._name)!r}, not {listed(self._others)}; FILE.xlsx#SHEET names another"
            )

    def rows(self, first_line: int, strict: bool) -> Iterator[Row]:
        for line in range(first_line, len(self._cells) + 1):
            yield line, [cell if type(cell) is str else cell_text(cell) for cell in self._cells[line - 1]]

    @cached_property
    def _cells(self) -> list[list[Any]]:
        from python_calamine import CalamineWorkbook

        survey = _Survey()
        try:
            parse_xml(self._archive.read(self._part), survey.start)
            if survey.height * survey.width > limits.SHEET_CELLS:
                raise self.source.error(
                    f"the sheet {shown(self._name)!r} spans {survey.height:,} rows and {survey.width:,} columns;"
                    f" the limit is {limits.SHEET_CELLS:,} cells"
                )
            book = CalamineWorkbook.from_filelike(io.BytesIO(self.source.raw))
            cells = book.get_sheet_by_name(self._name).to_python(skip_empty_area=False)
        except (InputError, KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # a panic in Calamine is no Exception
            raise _damaged(self.source, error) from None
        width = max(survey.width, len(cells[0]) if cells else 0)
        rows = [row + [""] * (width - len(row)) for row in cells + [[]] * (survey.height - len(cells))]
        for (row, column), fault in survey.faults.items():
            if 0 < row <= len(rows) and column <= width and rows[row - 1][column - 1] == "":
                rows[row - 1][column - 1] = fault
        self._fill_down(rows, width, survey.merged)
        return rows

    def _fill_down(self, rows: list[list[Any]], width: int, merged: list[tuple[int, int, int]]) -> None:
        """A cell that spans several rows, such as the day of three shifts, holds for each of them that is not empty."""
        spans = [(top, min(end, len(rows)), column - 1) for top, end, column in merged if top and column <= width]
        if sum(max(end - top, 0) for top, end, _ in spans) > len(rows) * width:
            raise _damaged(self.source, ValueError("its merged cells overlap"))
        filled = [row.count("") < width for row in rows] if spans else []
        for top, end, column in spans:
            for below in range(top, end):
                if filled[below]:
                    rows[below][column] = rows[top - 1][column]


def sheet_grids(source: Source, wanted: str | None, kind: str) -> list[Grid]:
    """The sheet that the user names, or the one named after the kind of table, or else all that are not hidden."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.raw))
        _check_size(source, archive)
        if "xl/workbook.xml" not in archive.namelist():
            raise source.error("this is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
        parts = {
            link["Id"]: link["Target"] for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        }
        sheets = _elements(archive, "xl/workbook.xml", "sheet")
        places = {sheet["name"]: parts[sheet["id"]] for sheet in sheets}
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(source, error) from None
    names = [name for name in places if folded(name) == folded(wanted or kind)][:1]
    if wanted and not names:
        raise source.error(f"there is no sheet {wanted!r}; its sheets are {listed(list(places))}")
    names = names or [sheet["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"]
    return [
        SheetGrid(
            source,
            archive,
            name,
            places[name][1:] if places[name].startswith("/") else "xl/" + places[name],
            [other for other in names if other != name],
        )
        for name in names
    ]


def _check_size(source: Source, archive: zipfile.ZipFile) -> None:
    """Reading each part to its end proves, by its checksum, that it is no larger than it claims."""
    if limits.expands_too_far(sum(part.file_size for part in archive.infolist()), len(source.raw)):
        raise source.error(f"{limits.TOO_PACKED}; save it as CSV")
    for part in archive.infolist():
        part.file_size += 1  # or zipfile would stop at the claimed size, and not see what follows
        with archive.open(part) as stream:
            size = sum(map(len, iter(lambda: stream.read(2**20), b"")))
        part.file_size -= 1
        if size != part.file_size:
            raise ValueError(f"{part.filename} is not of the size that it claims")


def _elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[dict[str, str]]:
    found = []

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        if tag == wanted:
            found.append({name.rpartition(":")[2]: value for name, value in attributes.items()})

    parse_xml(archive.read(part), start)
    return found


def _damaged(source: Source, error: BaseException) -> InputError:
    return source.error(f"this xlsx workbook is cut off or damaged ({shown(str(error))})")
