"""The files that a command reads."""

import re
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import Any

from decmin.cli.flags import InputPath, split_sheet
from decmin.core.words import listed
from decmin.errors import InputError
from decmin.io import read_table, registry
from decmin.io.files.source import Source
from decmin.io.readers import OTHER_SIDE
from decmin.tables.headers import PAIRS, folded
from decmin.tables.table import Table

_COMMENT = re.compile(r"^#.*|\s#(\s.*)?$")


class Files:
    """Reads each file with the flags that concern it. A `--column` holds for any file that has that header.

    `named` are the columns that goals and rules speak of, which a matrix or a graph must keep as they are.
    """

    def __init__(self, arguments: Namespace, named: Iterable[str] = ()) -> None:
        self.named = list(named)
        self._arguments = arguments
        self._tables: list[Table] = []
        self._columns: dict[str, list[str]] = {}
        for text in arguments.column:
            name, _, header = text.partition("=")
            if not name.strip() or not header.strip():
                raise InputError(f"--column {text}: write NAME=HEADER, such as cost=Distance")
            self._columns.setdefault(name.strip().lower(), []).append(header.strip())

    def read_main(self, reader: Callable[..., Table], **options: Any) -> Table:
        """The command's main file. Read it last: it is then known whether every `--column` has found its header."""
        given = self._arguments
        options["header"] = False if given.no_header else None
        table = self._read(reader, given.file, self._columns, format=given.format, delimiter=given.delimiter, **options)
        self._check_columns()
        return table

    def read_side(self, path: str, kind: str) -> Table:
        columns = dict(self._columns)
        if getattr(self._arguments, "swap", False):  # the students of the main file are now the tasks here too
            for name in ("task", "agent"):
                other = OTHER_SIDE[name]
                spellings = [word for word in PAIRS.spellings(other)[1:] if word != "name"]
                columns[name] = [name, *self._columns.get(other, ()), *spellings]
        format = registry.companion(self._arguments.format, kind)
        return self._read(read_table, path, columns, kind=kind, format=format)

    def read_sides(self, *kinds: str) -> dict[str, Table]:
        """The tables of those of the flags `--tasks`, `--nodes` and so on that were given, as keywords."""
        paths = {kind: getattr(self._arguments, kind) for kind in kinds}
        return {kind: self.read_side(path, kind) for kind, path in paths.items() if path is not None}

    def _read(self, reader: Callable[..., Table], name: str, columns: dict[str, list[str]], **options: Any) -> Table:
        path, sheet = split_sheet(name)
        given = self._arguments
        options["columns"] = {name: [] for name in self.named} | columns
        table = reader(path, sheet=sheet, encoding=given.encoding, decimal=given.decimal, **options)
        self._tables.append(table)
        return table

    def _check_columns(self) -> None:
        for name, headers in self._columns.items():
            names = (name, OTHER_SIDE.get(name, name))
            taken = {folded(table.header(key)) for table in self._tables for key in names if key in table}
            for header in headers:
                if folded(header) not in taken and not (header.isdigit() and taken):
                    known = list(dict.fromkeys(table.header(key) for table in self._tables for key in table))
                    raise InputError(
                        f"--column {name}={header}: either {name!r} is not a column that decmin uses here,"
                        f" or no file has the header {header!r}; they have {listed(known, 12)}"
                    )


def read_sentences(arguments: Namespace) -> list[str]:
    """The rules of `--rule` and `--rules`, in the order in which they were given."""
    sentences: list[str] = []
    for entry in arguments.rules:
        if isinstance(entry, InputPath):
            lines = [_COMMENT.sub("", text).strip() for _, text in Source(entry, arguments.encoding).lines()]
            sentences += filter(None, lines)
        else:
            sentences.append(entry)
    return sentences
