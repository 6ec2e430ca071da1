"""From flags and files to the arguments of a solver."""

import os
import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from decmin.core.words import listed
from decmin.errors import InputError, InputWarning
from decmin.io import read_graph, read_network, read_pairs, read_table
from decmin.io.sheets.cells import cleaned
from decmin.tables.headers import AGENTS, ARCS, GRAPH_NODES, NETWORK_NODES, PAIRS, TASKS, Schema, find_column, folded
from decmin.tables.table import Table

_PLAIN = (
    *("need", "min_load", "max_load", "partial", "total", "max_cost", "seed"),
    *("connectivity", "amount", "by_capacity", "fair", "objective", "fractional"),
)
_OTHER_SIDE = {"task": "agent", "agent": "task", "tasks": "agents", "agents": "tasks"}


def split_sheet(path: str) -> tuple[str, str | None]:
    """`book.xlsx#Staff` is the sheet Staff of `book.xlsx`."""
    place = path.lower().find(".xlsx#")
    return (path, None) if place < 0 or os.path.exists(path) else (path[: place + 5], path[place + 6 :])


def _is_rule(limit: str) -> bool:
    return "=" in limit and not os.path.exists(split_sheet(limit)[0])


def input_paths(arguments: Namespace) -> list[str]:
    given = vars(arguments)
    paths = [given.get(name) for name in ("file", "tasks", "agents", "previous", "constraints", "nodes", "check")]
    paths += [limit for limit in given.get("limit", ()) if not _is_rule(limit)]
    return [split_sheet(path)[0] for path in paths if path is not None]


def read_problem(arguments: Namespace) -> tuple[Table, dict[str, Any]]:
    """The main table, and the solver's keywords. Flags that were not given keep the solver's defaults."""
    files = _Files(arguments)
    given = vars(arguments)
    keywords = {name: given[name] for name in _PLAIN if given.get(name) is not None and given[name] is not False}
    if arguments.goals is not None:
        keywords["goals"] = _names(arguments.goals)
        if not keywords["goals"]:
            raise InputError("--goals names no goal; write them in order, such as load,cost")
    for name in ("source", "sink"):
        if given.get(name):
            keywords[name] = [cleaned(label) for label in given[name]]
    for name in ("tasks", "agents", "previous", "nodes"):
        if given.get(name) is not None:
            keywords[name] = files.side(given[name], name)
    named = [*keywords.get("goals", ())]
    if arguments.command == "orient":
        table = files.main(read_graph, named, keep_repeats=arguments.keep_repeats)
    elif arguments.command == "flow":
        table = files.main(read_network)
        _note_idle_columns(table, ARCS, named)
        if not ({"source", "sink", "nodes"} & {*keywords, *table.extras} or "min" in table):
            _note(table, "nothing has to flow; give --source and --sink, or supplies in --nodes")
    else:
        keywords["limits"] = [
            _rule(limit) if _is_rule(limit) else files.side(limit, "limits") for limit in arguments.limit
        ]
        if arguments.constraints is not None and split_sheet(arguments.constraints)[1] is not None:
            raise InputError("--constraints takes no #SHEET; call the sheet 'constraints', and give the workbook alone")
        labels = {
            _OTHER_SIDE[name] if arguments.swap else name: keywords[name][name[:-1]]
            for name in ("tasks", "agents")
            if name in keywords
        }
        for limit in keywords["limits"]:
            named += limit if isinstance(limit, Table) else limit[0]
        table = files.main(read_pairs, named, values=arguments.values, constraints=arguments.constraints, **labels)
        table = _swapped(table) if arguments.swap else table
        _note_idle_columns(table, PAIRS, named)
    nodes = GRAPH_NODES if arguments.command == "orient" else NETWORK_NODES
    for schema in (TASKS, AGENTS, nodes):
        if schema.name in keywords:
            _note_idle_columns(keywords[schema.name], schema, named)
    if not table.rows:
        _note(table, "it has no rows")
    files.check_columns()
    return table, keywords


class _Files:
    """Reads each file with the flags that concern it. A `--column` holds for any file that has that header."""

    def __init__(self, arguments: Namespace) -> None:
        self._arguments = arguments
        self._tables: list[Table] = []
        self._columns: dict[str, list[str]] = {}
        for text in arguments.column:
            name, _, header = text.partition("=")
            if not name.strip() or not header.strip():
                raise InputError(f"--column {text}: write NAME=HEADER, such as cost=Distance")
            self._columns.setdefault(name.strip().lower(), []).append(header.strip())

    def main(self, reader: Any, named: Sequence[str] = (), **options: Any) -> Table:
        """`named` are the columns that goals and limits speak of, which a matrix or a graph must keep as they are."""
        columns: dict[str, list[str]] = {name: [] for name in named} | self._columns
        given = self._arguments
        header = False if given.no_header else None
        options |= {"format": given.format, "header": header, "delimiter": given.delimiter, "columns": columns}
        return self._read(reader, given.file, options)

    def side(self, path: str, kind: str) -> Table:
        columns = dict(self._columns)
        if getattr(self._arguments, "swap", False):  # the students of the main file are now the tasks here too
            for name in ("task", "agent"):
                other = _OTHER_SIDE[name]
                spellings = [word for word in PAIRS.spellings(other)[1:] if word != "name"]
                columns[name] = [name, *self._columns.get(other, ()), *spellings]
        format = "openreview" if self._arguments.format == "openreview" else None
        return self._read(read_table, path, {"kind": kind, "format": format, "columns": columns})

    def _read(self, reader: Any, name: str, options: dict[str, Any]) -> Table:
        path, sheet = split_sheet(name)
        given = self._arguments
        self._tables.append(reader(path, sheet=sheet, encoding=given.encoding, decimal=given.decimal, **options))
        return self._tables[-1]

    def check_columns(self) -> None:
        for name, headers in self._columns.items():
            names = (name, _OTHER_SIDE.get(name, name))
            taken = {folded(table.header(key)) for table in self._tables for key in names if key in table}
            for header in headers:
                if folded(header) not in taken and not (header.isdigit() and taken):
                    known = list(dict.fromkeys(table.header(key) for table in self._tables for key in table))
                    raise InputError(
                        f"--column {name}={header}: either {name!r} is not a column that decmin uses here,"
                        f" or no file has the header {header!r}; they have {listed(known, 12)}"
                    )


def _names(text: str) -> list[str]:
    return [cleaned(name) for name in text.split(",") if name.strip()]


def _rule(text: str) -> tuple[tuple[str, ...], str]:
    keys, _, most = text.rpartition("=")
    if not _names(keys) or not most.strip():
        raise InputError(f"--limit {text}: write the columns and a number, such as agent,day=1")
    return tuple(_names(keys)), most


def _swapped(table: Table) -> Table:
    """The same table with tasks for agents. Headers such as "student" stay with their columns."""
    headers = {_OTHER_SIDE.get(key, key): text for key, text in table.headers.items() if folded(text) != key}
    if "need" in table:
        raise table.error("a column of needs cannot be swapped; give it in a file of its own", column="need")
    return Table(
        {_OTHER_SIDE.get(key, key): column for key, column in table.items()},
        file=table.file,
        lines=table.lines,
        headers=headers,
        extras={_OTHER_SIDE[key]: _swapped(side) for key, side in table.extras.items()},
    )


def _note_idle_columns(table: Table, schema: Schema, named: list[str]) -> None:
    """A column such as "conflict" or "max shifts" must not be passed over in silence."""
    used = {*schema.synonyms, *(find_column(table, name) for name in named)}
    if idle := [table.header(key) for key in table if key not in used]:
        columns = "columns" if idle[1:] else "column"
        flags = "--column, --goals and --limit" if schema in (PAIRS, TASKS, AGENTS) else "--column and --goals"
        _note(table, f"nothing uses the {columns} {listed(idle)}; see {flags}")


def _note(table: Table, message: str) -> None:
    warnings.warn(f"{table.file}: {message}", InputWarning, stacklevel=2)
