"""Answers as files. Labels stay text, and numbers stay exact."""

import io
import json
import os
import re
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from decmin.core.words import listed
from decmin.errors import InputError
from decmin.io.files.output import Path, is_stream, write_files
from decmin.io.sheets.cells import FORMULA
from decmin.results.result import Result
from decmin.tables.convert import as_table
from decmin.tables.headers import ANY
from decmin.tables.numbers import numbers
from decmin.tables.table import Table

Columns: TypeAlias = dict[str, list[Any]]
_SUFFIXES = {"txt": "csv", "tab": "tsv", "json": "openreview"}  # the others are the names of their formats
_SHEET_ROWS, _CELL_LENGTH = 2**20 - 1, 32_767  # Excel's limits
_SIGNED_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+|/[0-9]+)?")


def write_table(table: Any, path: Path, *, format: str | None = None) -> None:
    """Write a result's rows, or any table, whole or not at all.

    No label becomes a formula: in CSV and TSV, one that starts with `=`, `+`, `-` or `@` gets an apostrophe before
    it, which the readers take off again. A fraction with no exact decimal form is written as text, such as `1/3`.

    Parameters
    ----------
    table
        A result, a dict of columns, a frame, or a list of dicts.
    path
        Where to write, or "-" for standard output. A name that ends in `.gz` is gzipped.
    format
        "csv", "tsv", "xlsx", "parquet", or for an assignment "hotcrp" (its upload file) or "openreview" (its
        `assignments.json`). By default the name decides.

    Examples
    --------
    >>> write_table({"task": ["=1+1"], "agent": ["007"]}, "-")
    task,agent
    '=1+1,007
    """
    write_files({path: table_bytes(table, output_format(path, format))})


def write_certificate(certificate: Mapping[str, Any], path: Path) -> None:
    """Write the `certificate` of a result or an error as JSON, whole or not at all. A `.gz` name is gzipped."""
    if not isinstance(certificate, Mapping):
        raise InputError(f"expected the certificate of a result or an error, not {type(certificate).__name__}")
    write_files({path: certificate_bytes(certificate)})


def certificate_bytes(certificate: Mapping[str, Any]) -> bytes:
    return json.dumps(certificate, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def output_format(path: Path, given: str | None) -> str:
    suffix = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1][1:]
    format = given.lower() if given else _SUFFIXES.get(suffix, suffix)
    if not given and format not in _WRITERS and (not suffix or is_stream(path)):
        return "csv"
    if format not in _WRITERS:
        raise InputError(
            f"cannot write the format {format!r}; the formats are {listed(list(_WRITERS))}", file=os.fspath(path)
        )
    return format


def table_bytes(table: Any, format: str) -> bytes:
    given = table.columns if isinstance(table, Result) else as_table(table, ANY)
    columns = {str(name): c.tolist() if hasattr(c, "tolist") else list(c) for name, c in given.items()}
    return _WRITERS[format](columns)


def exact_text(value: Any) -> str:
    """A fraction as a decimal where that is exact, and anything else as it prints."""
    if not isinstance(value, Fraction):
        return "" if value is None else str(value)
    places = value.denominator.bit_length()
    if value.denominator == 1 or places > 200 or 10**places % value.denominator:
        return str(value)
    digits = str(abs(value.numerator) * 10**places // value.denominator).zfill(places + 1)
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def _delimited(columns: Columns, delimiter: str = ",") -> bytes:
    special = re.compile(r'[,;\t"\r\n]')

    def field(cell: Any) -> str:
        text = exact_text(cell)
        if FORMULA.match(text.lstrip()) and not _SIGNED_NUMBER.fullmatch(text):
            text = "'" + text
        return '"' + text.replace('"', '""') + '"' if special.search(text) else text

    fields = []
    for name, cells in columns.items():
        if set(map(type, cells)) in ({str}, {int}):  # spell each distinct cell once
            spelled = {cell: field(cell) for cell in set(cells)}
            fields.append([field(name), *map(spelled.__getitem__, cells)])
        else:
            fields.append([field(name), *map(field, cells)])
    return ("\n".join(map(delimiter.join, zip(*fields, strict=True))) + "\n").encode(errors="backslashreplace")


def _as_number(cell: Any) -> int | float | None:
    """The cell as a number that a spreadsheet keeps exactly, if it is one."""
    if isinstance(cell, bool) or not isinstance(cell, int | float | Fraction) or not -(10**15) < cell < 10**15:
        return None
    if isinstance(cell, Fraction):
        return float(cell) if Fraction(f"{float(cell):.15g}") == cell else None
    return cell


def _xlsx(columns: Columns) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    if any(len(cells) > _SHEET_ROWS for cells in columns.values()):
        raise InputError(f"a sheet holds only {_SHEET_ROWS:,} rows; write CSV or Parquet")
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
    for place, (name, cells) in enumerate(columns.items()):
        sheet.write_string(0, place, name, bold)
        sheet.set_column(place, place, min(max(len(exact_text(cell)) for cell in (name, *cells[:1000])) + 3, 60))
        for row, cell in enumerate(cells, 1):
            if (number := _as_number(cell)) is not None:
                sheet.write_number(row, place, number)
            elif len(text := exact_text(cell)) > _CELL_LENGTH:
                raise InputError(f"a cell holds only {_CELL_LENGTH:,} characters; write CSV or Parquet")
            elif text.startswith("<r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, place, text[:1], bold, text[1:2], text[2:])
            else:
                sheet.write_string(row, place, text)
    sheet.freeze_panes(1, 0)
    book.close()
    return buffer.getvalue()


def _parquet(columns: Columns) -> bytes:
    import polars as pl

    def series(name: str, cells: list[Any]) -> pl.Series:
        kinds = set(map(type, cells))
        if kinds == {int} and max(map(int.bit_length, cells)) < 64:
            return pl.Series(name, cells, pl.Int64)
        if kinds and kinds <= {int, float, Fraction} and None not in (floats := list(map(_as_number, cells))):
            return pl.Series(name, floats, pl.Float64)
        return pl.Series(name, cells if kinds == {str} else list(map(exact_text, cells)), pl.String)

    buffer = io.BytesIO()
    pl.DataFrame([series(name, cells) for name, cells in columns.items()]).write_parquet(buffer)
    return buffer.getvalue()


def _reviews(columns: Columns, site: str) -> tuple[list[Any], list[Any]]:
    if "task" not in columns or "agent" not in columns or any(units != 1 for units in columns.get("units", ())):
        raise InputError(f"{site} takes only an assignment with one whole unit on each pair; write CSV")
    return columns["task"], columns["agent"]


def _hotcrp(columns: Columns) -> bytes:
    papers, people = _reviews(columns, "HotCRP")
    return _delimited({"paper": papers, "action": ["primary"] * len(papers), "email": people})


def _openreview(columns: Columns) -> bytes:
    papers, people = _reviews(columns, "OpenReview")
    name, sign = ("score", 1) if "score" in columns else ("cost", -1)
    scores = numbers(Table(columns), name, 0, whole=False).tolist()
    if any(abs(score) > sys.float_info.max for score in scores):
        raise InputError("a score is too large for OpenReview; write CSV")
    assignments: dict[str, list[dict[str, Any]]] = {}
    for paper, user, score in zip(papers, people, scores, strict=True):
        assignments.setdefault(str(paper), []).append({"user": str(user), "aggregate_score": float(sign * score)})
    return json.dumps(assignments, indent=2).encode() + b"\n"


_WRITERS: dict[str, Callable[[Columns], bytes]] = {
    "csv": _delimited,
    "tsv": lambda columns: _delimited(columns, "\t"),
    "xlsx": _xlsx,
    "parquet": _parquet,
    "hotcrp": _hotcrp,
    "openreview": _openreview,
}
