"""The files of HotCRP and of the OpenReview matcher."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from decmin.core.exact import Number
from decmin.core.words import counted, shown
from decmin.io.files.source import Source
from decmin.io.sheets.cells import Encoder, coded, converted, members, texts
from decmin.tables.convert import as_table
from decmin.tables.headers import AGENTS, TASKS, Schema, find_column
from decmin.tables.labels import nearest
from decmin.tables.numbers import numbers, parse_number
from decmin.tables.table import Coded, Column, Table

HOTCRP = "HotCRP preferences"  # the name of a table that came from them
CONSTRAINTS = Schema(
    "constraints", ("task", "agent", "value"), {"task": "paper", "agent": "user reviewer email", "value": "constraint"}
)
_REFUSAL = -100  # HotCRP's preference for "I have a conflict"
_NO_CONFLICT = {"", "0", "no", "n", "none", "false", "unconflicted"}


def is_hotcrp(table: Table) -> bool:
    """Whether a table of pairs has the header of HotCRP's preference export."""
    wanted = (("paper",), ("email",), ("preference",), ("title", "given_name", "first", "conflict"))
    priced = "cost" in table or "score" in table
    return not priced and all(any(find_column(table, name) for name in names) for names in wanted)


def hotcrp_pairs(source: Source, table: Table, tasks: Any, agents: Any) -> Table:
    """Every pair of a paper and a reviewer. The cost is how many higher preferences that reviewer has used."""
    papers, people = coded(table["task"]), coded(table[find_column(table, "email") or "agent"])
    tasks, agents = list(map(str, as_table(tasks, TASKS)["task"])), list(map(str, as_table(agents, AGENTS)["agent"]))
    spelling = {email.casefold(): email for email in (*reversed(texts(people)), *agents)}
    paper_codes, person_codes = Encoder(), Encoder()
    paper = paper_codes(texts(papers))[papers.codes]
    person = person_codes(spelling[email.casefold()] for email in texts(people))[people.codes]
    for noun, encoder, more in (("paper", paper_codes, tasks), ("reviewer", person_codes, agents)):
        known = encoder.labels
        encoder(more)
        if new := encoder.labels[len(known) :]:
            source.note(f"it has no preference or conflict for {_strangers(new, known, noun)}; taken as neutral")
    height, width = len(paper_codes.labels), len(person_codes.labels)
    source.check_implied(height * width)

    name = find_column(table, "preference")
    if name is None:
        raise source.error("there is no 'preference' column; download the PC review preferences from HotCRP")
    cells = coded(table[name])
    values = converted(cells, _preference, lambda cause, row: table.error(cause, row, name))
    scale = {value: rank for rank, value in enumerate(sorted({*values, 0, _REFUSAL}, reverse=True))}
    given = np.array([scale[value] for value in values], np.int64)[cells.codes]
    if conflict := find_column(table, "conflict"):
        marks = coded(table[conflict])
        conflicted = np.array([mark.lower() not in _NO_CONFLICT for mark in texts(marks)], bool)
        given[conflicted[marks.codes]] = scale[_REFUSAL]

    preference, lines = np.full((height, width), scale[0]), np.ones((height, width), np.int32)
    preference[paper, person], lines[paper, person] = given, np.asarray(table.lines)
    if len(clash := np.flatnonzero(preference[paper, person] != given)):
        other = lines[paper[clash[0]], person[clash[0]]]
        raise table.error(f"line {other} gives another preference for this paper and reviewer", int(clash[0]))
    allowed = preference != scale[_REFUSAL]
    cost = np.zeros((height, width), np.int64)
    for column in range(width):
        cost[:, column] = np.unique(preference[:, column], return_inverse=True)[1]
    paper_labels, person_labels = paper_codes.labels, person_codes.labels
    return Table(
        {
            "task": Coded(np.repeat(np.arange(height, dtype=np.int32), width), paper_labels),
            "agent": Coded(np.tile(np.arange(width, dtype=np.int32), height), person_labels),
            "cost": (cost * allowed).ravel(),
            "max": allowed.ravel().astype(np.int64),
        },
        file=source.name,
        lines=lines.ravel(),
        headers={"task": "paper", "agent": "reviewer"},
        extras={"tasks": members("task", paper_labels, source), "agents": members("agent", person_labels, source)},
        name=HOTCRP,
    )


def _preference(cell: str) -> Number:
    """A number, perhaps with a letter for expertise after it."""
    if cell.lower() == "conflict":
        return _REFUSAL
    value = parse_number(cell[:-1] if cell[-1:].upper() in ("X", "Y", "Z") else cell)
    if isinstance(value, float):
        raise ValueError(f"{shown(cell)!r} is not a preference")
    return max(value or 0, _REFUSAL)


def constrained(source: Source, pairs: Table, constraints: Table) -> Table:
    """The pairs with OpenReview's constraints: -1 forbids a pair, 1 forces it, and 0 says nothing."""
    tasks, agents = coded(pairs["task"]), coded(pairs["agent"])
    encoders = Encoder(), Encoder()
    keys = []
    for name, column, encoder in zip(("task", "agent"), (tasks, agents), encoders, strict=True):
        encoder(texts(column))
        keys.append(encoder(coded(constraints[name])).tolist())
        if new := encoder.labels[len(column.labels) :]:
            source.note(f"no pair has {_strangers(new, texts(column), pairs.header(name))}; check the spelling")
    rules: dict[tuple[int, int], tuple[int, int]] = {}
    for row, (task, agent, value) in enumerate(zip(*keys, numbers(constraints, "value", None).tolist(), strict=True)):
        if value not in (-1, 0, 1):
            raise constraints.error(f"{value} is not -1 (conflict), 1 (forced) or 0", row, "value")
        if value and (earlier := rules.setdefault((task, agent), (value, row)))[0] != value:
            raise constraints.error(f"{constraints.place(earlier[1])} says the opposite about this pair", row)

    width = len(encoders[1].labels)
    key = tasks.codes.astype(np.int64) * width + agents.codes
    forbidden, forced = (
        np.array([task * width + agent for (task, agent), rule in rules.items() if rule[0] == sign], np.int64)
        for sign in (-1, 1)
    )
    added = np.setdiff1d(forced, key)
    key = np.concatenate([key, added])
    columns = {name: _extended(column, len(added), name) for name, column in pairs.items()}
    for name, codes, encoder in zip(("task", "agent"), np.divmod(key, max(width, 1)), encoders, strict=True):
        labels, known = encoder.labels, len(coded(pairs[name]).labels)
        used = np.union1d(np.arange(known), codes[pairs.rows :])
        columns[name] = Coded(np.searchsorted(used, codes), [labels[code] for code in used.tolist()])
    for name, rows, bound, default in (("max", forbidden, 0, 1), ("min", forced, 1, 0)):
        bounds = np.array(columns.get(name, np.full(len(key), default)))
        bounds[np.isin(key, rows)] = bound
        columns[name] = bounds
    lines = np.concatenate([np.asarray(pairs.lines, np.int64), np.ones(len(added), np.int64)])
    return Table(columns, file=pairs.file, lines=lines, headers=pairs.headers, extras=pairs.extras, name=pairs.name)


def _extended(column: Column, rows: int, name: str) -> Column:
    """A column with more rows, for forced pairs that have no score."""
    if not rows:
        return column
    if not isinstance(column, Coded):
        return np.concatenate([column, np.full(rows, int(name == "max"))])
    encoder = Encoder()
    codes = encoder(texts(column))[column.codes]
    filler = {"cost": "0", "score": "0", "max": "1"}.get(name, "")
    return Coded(np.concatenate([codes, encoder([filler] * rows)]), encoder.labels)


def _strangers(labels: Sequence[str], known: Sequence[str], noun: str) -> str:
    """Such as "1 reviewer: ana@x.org (nearest: anna@x.org)"."""
    shown_labels = [
        shown(label) + ("" if (match := nearest(label, known)) is None else f" (nearest: {shown(match)})")
        for label in labels[:5]
    ]
    more = f" and {len(labels) - 5:,} more" if labels[5:] else ""
    return f"{counted(len(labels), noun)}: {', '.join(shown_labels)}{more}"


def openreview_assignments(source: Source, data: Any) -> Table:
    """An `assignments.json` as the table `previous`."""
    try:
        pairs = [(paper, entry["user"]) for paper, entries in data.items() for entry in entries]
    except (AttributeError, KeyError, TypeError):
        raise source.error('expected {paper: [{"user": id}]}, as OpenReview writes it') from None
    return Table(
        {"task": coded(task for task, _ in pairs), "agent": coded(user for _, user in pairs)}, file=source.name
    )
