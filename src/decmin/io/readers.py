"""The readers of pairs, networks and side tables."""

import re
from collections.abc import Sequence
from typing import Any, Unpack

from decmin.core.words import listed, shown
from decmin.errors import InputError
from decmin.io.files.jsonfile import load_json
from decmin.io.files.source import File, Source
from decmin.io.formats import conference
from decmin.io.formats.dimacs import PROBLEM, read_dimacs
from decmin.io.formats.matrix import is_matrix, read_matrix
from decmin.io.formats.preflib import KINDS, read_preflib
from decmin.io.sheets import layout, tabular
from decmin.io.sheets.cells import coded, texts
from decmin.io.sheets.grid import SPACES, Grid
from decmin.io.sheets.layout import TABLE_FORMATS, Options, TableOptions
from decmin.tables import headers
from decmin.tables.headers import AGENTS, ANY, ARCS, PAIRS, PREVIOUS, Schema
from decmin.tables.table import Table

_KINDS = {
    "tasks": headers.TASKS,
    "agents": AGENTS,
    "previous": PREVIOUS,
    "history": headers.HISTORY,
    "limits": headers.LIMITS,
    "nodes": headers.NETWORK_NODES._replace(
        synonyms={**headers.GRAPH_NODES.synonyms, **headers.NETWORK_NODES.synonyms}
    ),
}
_TYPED_LABELS = 20_000  # more than anyone types
_STRAY = re.compile(r"# |#(N/A|REF!|NAME\?|VALUE!|DIV/0!|ERROR|UNCALCULATED)$")
_VALUES = ("cost", "score", "allowed")


def read_table(
    file: File, *, kind: str | None = None, format: str | None = None, **options: Unpack[TableOptions]
) -> Table:
    r"""Read a CSV, TSV, xlsx or Parquet table, such as the `tasks`, `agents` or `nodes` of a problem.

    Labels stay text, so `007` is not `7`. The encoding, the delimiter, the decimal mark and the header's row are
    found from the file; where that would be a guess, an `InputError` or an `InputWarning` says so.

    Parameters
    ----------
    file
        A path, "-" for standard input, or an open file. It may be gzipped.
    kind
        "tasks", "agents", "previous", "history", "limits" or "nodes". It helps to find the header and the sheet, and
        gives the columns their standard names. Without it they keep their headers, which the solvers match alike.
    format
        "csv", "tsv", "xlsx", "parquet", or "openreview" for caps (`user,max`) and `assignments.json`.
    columns
        From a standard name to the header that stands for it, such as `{"agent": "Tutor"}`, or to a list of headers
        that may. The columns of a file with no header are "1", "2" and so on. A name with an empty list keeps a
        column of that name which `read_graph` would drop, or a matrix would take for an agent.
    header
        False if the first row is data.
    sheet, encoding, delimiter, decimal
        The sheet's name; the encoding if it is not UTF-8, such as "cp1250"; one character; "." or ",".

    Examples
    --------
    >>> from io import StringIO
    >>> agents = read_table(StringIO("Name;FTE\n007;0,5\n"), kind="agents")
    >>> list(agents["agent"]), list(agents["size"])
    (['007'], ['0.5'])
    """
    if kind is not None and kind not in _KINDS:
        raise InputError(f"the kind {kind!r} is not one of {listed(list(_KINDS))}")
    settings, schema = Options(**options), _KINDS[kind] if kind else ANY
    source = Source(file, settings.encoding)
    format = source.format(format, (*TABLE_FORMATS, "openreview"), {})
    if kind in (None, "previous") and (source.suffix == "json" or re.match(rb'\s*\{\s*["}]', source.raw)):
        return conference.openreview_assignments(source, load_json(source))
    grids = layout.grids(source, format, settings, schema.name)
    if (table := tabular.known_table(grids, schema, settings)) is not None:
        return table
    if len(schema.required) == 1:  # a list of names is not split at its spaces
        grids = sorted(grids, key=lambda grid: grid.delimiter == SPACES)
    grid, place = tabular.likeliest(grids)
    cells = grid.head[place][1]
    if format == "openreview" and len(cells) == 2 and layout.is_number(cells[1]) and kind in (None, "agents"):
        return tabular.bare_table(grid, place, AGENTS, settings, ("agent", "max"))
    if settings.header is False and (settings.columns or tabular.bare_width(grid, place) <= len(schema.required)):
        return tabular.bare_table(grid, place, schema, settings, schema.required)
    if schema.required:
        raise layout.missing_column(grid, place, schema, settings)
    return tabular.headed_table(grid, place, schema, settings)


def read_pairs(
    file: File,
    *,
    format: str | None = None,
    values: str | None = None,
    constraints: File | None = None,
    tasks: Any = (),
    agents: Any = (),
    **options: Unpack[TableOptions],
) -> Table:
    r"""Read the allowed pairs of a task and an agent, for `assign`.

    Parameters
    ----------
    file
        A path, "-" for standard input, or an open file. It may be gzipped.
    format
        "csv", "tsv", "xlsx", "parquet", "matrix" (tasks down, agents across), "preflib", "hotcrp" or "openreview".
        By default the name and the contents decide, but an OpenReview file does not say what it is.
    values
        What a matrix's cells, or a third column with no header, are: "cost", "score" or "allowed".
    constraints
        A file of `paper,user,value` rows as OpenReview has them: -1 forbids the pair and 1 forces it.
    tasks, agents
        Lists of labels, or the tables that `assign` takes, for a HotCRP file: it leaves out the papers and people
        that are wholly neutral.
    **options
        As for `read_table`.

    Examples
    --------
    >>> from io import StringIO
    >>> pairs = read_pairs(StringIO("shift,Ada,Ben\nMon,x,\nTue,x,x\n"))
    >>> list(zip(pairs["task"], pairs["agent"]))
    [('Mon', 'Ada'), ('Tue', 'Ada'), ('Tue', 'Ben')]
    """
    if values not in (None, *_VALUES):
        raise InputError(f"values is {values!r}, which is not one of {listed(_VALUES)}")
    settings = Options(**options)
    source = Source(file, settings.encoding)
    formats = (*TABLE_FORMATS, "hotcrp", "matrix", "openreview", "preflib")
    format = source.format(format, formats, dict.fromkeys(KINDS, "preflib"))
    if format == "preflib" or (format is None and re.match(rb"(\xef\xbb\xbf)?# (FILE NAME|DATA TYPE):", source.raw)):
        table = read_preflib(source)
    else:
        table = _pairs(layout.grids(source, format, settings, PAIRS.name), format, values, settings)
        if format == "hotcrp" or (format != "table" and conference.is_hotcrp(table)):
            table = conference.hotcrp_pairs(source, table, tasks, agents)
        _note_lookalikes(source, table)
        _note_stray_text(source, table)
    if values in ("cost", "score") and values not in table:
        raise source.error(
            f"--values {values} is for a matrix, or a third column with no header;"
            f" to take a column as the {values}, give --column {values}=HEADER"
        )
    if constraints is None:
        return table
    source, plain = Source(constraints, settings.encoding), Options(header=False)
    grids = layout.grids(source, None, plain, "constraints")
    rules = tabular.known_table(grids, conference.CONSTRAINTS, Options())
    if rules is None:
        rules = tabular.bare_table(*tabular.likeliest(grids), conference.CONSTRAINTS, plain, ("task", "agent", "value"))
    return conference.constrained(source, table, rules)


def _note_lookalikes(source: Source, table: Table) -> None:
    """Someone typed as both "Ann Lee" and "ann  lee" would get two shares."""
    for name in ("task", "agent"):
        seen: dict[str, str] = {}
        for label in texts(coded(table[name]))[:_TYPED_LABELS]:
            other = seen.setdefault(" ".join(label.casefold().split()).rstrip("."), label)
            if other != label:
                source.note(
                    f"{shown(other)!r} and {shown(label)!r} look alike, but count as two {table.header(name)} labels"
                )
                break


def _note_stray_text(source: Source, table: Table) -> None:
    """A row that was commented out, a failed formula or a second header would be given work like any other."""
    titles = set(map(str.casefold, table.headers.values()))
    for name in ("task", "agent"):
        for label in texts(coded(table[name]))[:_TYPED_LABELS]:
            if label.casefold() in titles or _STRAY.match(label):
                source.note(
                    f"{shown(label)!r} looks like a comment, a header or a failed formula,"
                    f" but counts as a {table.header(name)} label"
                )
                return


def _pairs(grids: Sequence[Grid], format: str | None, values: str | None, options: Options) -> Table:
    if format != "matrix" and (table := tabular.known_table(grids, PAIRS, options)) is not None:
        return table
    if format != "openreview" and (found := layout.find_header(grids, is_matrix, options)):
        return read_matrix(*found, values, options)
    grid, place = tabular.likeliest(grids)
    if format == "matrix":
        return read_matrix(grid, place, values, options)
    if format == "openreview":
        table = tabular.bare_table(grid, place, PAIRS, options, ("task", "agent", "score"))
        table.headers.update(task="paper", agent="reviewer")
        return table
    table = _unlabelled(grid, place, PAIRS, options, [values] if values in ("cost", "score") else [])
    if "3" in table and "cost" not in table and "score" not in table:
        raise table.error(
            f"the third column has no header, so it {tabular.COST_OR_SCORE};"
            " give --values cost, --values score or --format openreview, or add a header such as task,agent,cost",
            0,
        )
    if unnamed := [name for name in table if name.isdigit()]:
        grid.source.note(f"ignored column {listed(unnamed)}, which has no header")
    return table


def _unlabelled(grid: Grid, place: int, schema: Schema, options: Options, more: Sequence[str] = ()) -> Table:
    """A table whose first row is not a known header: either data, or an error."""
    if options.header or (options.header is None and layout.looks_like_header(grid, place, schema)):
        raise layout.missing_column(grid, place, schema, options)
    return tabular.bare_table(grid, place, schema, options, (*schema.required, *more))


def read_network(file: File, *, format: str | None = None, **options: Unpack[TableOptions]) -> Table:
    r"""Read the arcs of a network, for `flow`. Parallel arcs stay distinct.

    The supplies, or the source and the sink, of a DIMACS file travel with the table, and `flow` uses them.

    Parameters
    ----------
    file
        A path, "-" for standard input, or an open file. It may be gzipped.
    format
        "csv", "tsv", "xlsx", "parquet" or "dimacs". By default the name and the contents decide.
    **options
        As for `read_table`.

    Examples
    --------
    >>> from io import StringIO
    >>> import decmin
    >>> arcs = read_network(StringIO("p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n"))
    >>> decmin.flow(arcs).amount
    5
    """
    settings = Options(**options)
    source = Source(file, settings.encoding)
    format = source.format(format, (*TABLE_FORMATS, "dimacs"), dict.fromkeys(("min", "max", "dimacs"), "dimacs"))
    if format == "dimacs" or (format is None and PROBLEM.search(source.raw[: 2**16])):
        return read_dimacs(source)
    grids = layout.grids(source, format, settings, ARCS.name)
    if (table := tabular.known_table(grids, ARCS, settings)) is not None:
        return table
    table = _unlabelled(*tabular.likeliest(grids), ARCS, settings)
    if unnamed := [name for name in table if name.isdigit()]:
        raise table.error(
            f"column {unnamed[0]} has no header, so it could be a capacity or a cost;"
            f" add a header such as from,to,capacity, or give --column max={unnamed[0]}",
            0,
        )
    return table
