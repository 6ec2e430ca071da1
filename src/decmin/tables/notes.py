"""Warnings and hints about the user's input."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from types import FrameType
from typing import Any

from decmin.core.words import counted, listed, plural, shown
from decmin.errors import InputError, InputWarning
from decmin.tables import Table
from decmin.tables.headers import folded
from decmin.tables.labels import nearest

TYPED_LABELS = 20_000  # more than anyone types
_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def warn(message: str) -> None:
    """Warns at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)


def unknown_column(name: str, purpose: str, tables: Iterable[Table]) -> InputError:
    headers = list(dict.fromkeys(table.header(key) for table in tables for key in table))
    return InputError(f"{purpose} {shown(name)!r}, but there is no such column; the columns are {listed(headers, 20)}")


def suggestion(label: Any, labels: Iterable[Any]) -> str:
    close = nearest(label, labels)
    return "" if close is None else f"; did you mean {close!r}?"


def warn_of_lookalikes(table: Table, labels: Iterable[Any], noun: str) -> None:
    """Someone typed as both "Ann Lee" and "ann  lee" would get two shares."""
    seen: dict[str, str] = {}
    for label in islice(labels, TYPED_LABELS):
        if isinstance(label, str):
            other = seen.setdefault(" ".join(label.casefold().split()).rstrip("."), label)
            if other != label:
                both = f"{shown(other)!r} and {shown(label)!r}"
                warn(f"{table.where()}: {both} look alike, but count as two {plural(noun)}")
                return


def list_strangers(labels: Sequence[str], known: Sequence[str], noun: str) -> str:
    """Such as "1 reviewer: ana@x.org (nearest: anna@x.org)"."""
    examples = []
    for label in labels[:5]:
        match = nearest(label, known)
        examples.append(shown(label) if match is None else f"{shown(label)} (nearest: {shown(match)})")
    more = f" and {len(labels) - 5:,} more" if labels[5:] else ""
    return f"{counted(len(labels), noun)}: {', '.join(examples)}{more}"


def noun(table: Table, column: str) -> str:
    """The user's word for what a column holds: "reviewer" for "Reviewer ID"."""
    word = re.sub(r"[\s_-]*(id|name)$", "", table.header(column).strip().lower())
    plain = re.fullmatch(r"[a-z]{3,20}( [a-z]{3,20})?", word) and word != "email"
    return word if plain else column


def warn_of_misplaced(table: Table, homes: Mapping[str, str], used: Iterable[str]) -> None:
    """`homes` maps a column's name to the table where it has a meaning."""
    for key in table:
        if (name := folded(key)) in homes and name not in map(folded, used):
            header = table.header(key)
            warn(f"{table.where()}: the column {header!r} is ignored here; it belongs in the {homes[name]} table")
