"""Fair assignment."""

from typing import Any

import numpy as np

from decmin.core.exact import Array, Scaled, constant, exact_array, product
from decmin.core.words import counted
from decmin.model.network import Box
from decmin.tables import Table, numbers
from decmin.tables.notes import warn
from decmin.tables.side import read_box, require_agreement, require_same_bounds
from decmin.tables.table import is_blank

_OF_AGENTS = dict.fromkeys(("size", "base", "minload", "maxload"), "agents")
_OF_PAIRS = dict.fromkeys(("cost", "score"), "pairs")
MISPLACED = {  # for each table, the columns that mean nothing there, and where they belong
    "pairs": {"need": "tasks", **_OF_AGENTS},
    "tasks": {"min": "limits", "max": "limits", **_OF_AGENTS, **_OF_PAIRS},
    "agents": {"need": "tasks", **_OF_PAIRS},
}


def read_pairs(table: Table, first: Array | None, max_cost: Any, whole: bool) -> tuple[Box, Scaled | None]:
    """Each pair's bounds and cost. Pairs that are too dear, and repeats of an earlier row, are forbidden."""
    units, zero = read_box(table, 0, 1, whole=whole, least=0), constant(0, table.rows)
    if "cost" in table and "score" in table:
        raise table.error("it has both a cost and a score; keep one of the two columns")
    cost, column = None, "score" if "score" in table else "cost"
    if column in table:
        cost = numbers.decimals(table, column, 0 if "max" in table else None)
        if "max" in table:  # only a forbidden pair may lack a cost
            _require_costs(table, column, np.flatnonzero((cost.values == 0) & units.can_rise(zero)))
        require_agreement(table, column, cost.values, first)
    if first is not None:
        require_same_bounds(table, units, first)
        repeats = first != np.arange(table.rows)
        where = table.where(int(repeats.argmax()))
        warn(f"{where}: a pair listed twice counts once ({counted(int(repeats.sum()), 'such row')})")
        units = units.capped(repeats, zero, zero)

    if (ceiling := numbers.optional_scalar(max_cost, "max_cost", whole=False)) is not None:
        if cost is None or column != "cost":
            raise table.error("max_cost needs a 'cost' column")
        dear = product(cost.values, ceiling.denominator) > exact_array([ceiling.numerator * cost.denominator])
        if len(pinned := np.flatnonzero(dear & (units.lower.values > 0))):
            raise table.error(f"this pair is pinned, but costs more than max_cost {max_cost}", int(pinned[0]), "cost")
        units = units.capped(dear, upper=zero)
    return units, cost


def _require_costs(table: Table, column: str, rows: Array) -> None:
    cells = table[column]
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iub":
        return
    for row in rows.tolist():
        if is_blank(cell.strip() if isinstance(cell := cells[row], str) else cell):
            raise table.error("a number is missing (the cell is empty or NaN)", row, column)
