"""The frames and series of pandas, Polars and Arrow as tables."""

import sys
from typing import Any

import numpy as np

from decmin.errors import InputError
from decmin.tables.headers import PAIRS, Schema
from decmin.tables.table import Column, Table


def from_frame(data: Any, schema: Schema) -> Table:
    import narwhals

    try:
        frame = narwhals.from_native(data)
        frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    except (TypeError, ValueError) as error:
        raise InputError(f"cannot read this frame: {error}", table=schema.name) from None
    columns = {str(key): from_series(frame.get_column(key)) for key in frame.columns}
    if is_pandas(data, "DataFrame"):
        if schema.name == PAIRS.name and data.columns.name is not None and "agent" not in map(schema.meaning, columns):
            raise InputError("this frame is pivoted; read it with decmin.matrix_pairs", table=schema.name)
        columns = _index_columns(data.index, list(columns), schema) | columns
    return Table(columns, name=schema.name)


def is_pandas(data: Any, kind: str) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, getattr(pandas, kind))


def _index_columns(index: Any, headers: list[str], schema: Schema) -> dict[str, Column]:
    """The levels that have a name, unless a column says the same; and those that hold the labels which are missing."""
    meanings = set(map(schema.meaning, headers)) - {None}
    missing = [name for name in schema.required if name not in meanings]
    is_key = len(missing) == index.nlevels and (index.nlevels > 1 or index.dtype.kind not in "iuf")
    columns = {}
    for level, name in enumerate(index.names):
        if name is None and is_key:
            name = missing[level]
        if name is not None and str(name) not in headers and schema.meaning(name) not in meanings:
            columns[str(name)] = from_series(index.get_level_values(level).to_series())
    return columns


def series_as_frame(series: Any, schema: Schema) -> Any:
    """A pandas series as a frame, if its index holds the labels. None if its values are the labels or the rows."""
    meaning, index = schema.meaning(series.name), series.index
    if meaning in schema.required and len(schema.required) == 1:
        return None
    is_keyed = index.nlevels > 1 or (index.name is not None and schema.meaning(index.name) in schema.required)
    figures_by_label = series.dtype.kind in "iufb" and index.dtype.kind not in "iuf"
    if meaning is None and not figures_by_label and not (is_keyed and series.name is not None):
        return None
    if series.name is None:
        columns = ", ".join(name for name in schema.synonyms if name not in schema.required)
        raise InputError(f"give the series a name that says what it holds: one of {columns}", table=schema.name)
    frame = series.to_frame()
    return frame.rename_axis(schema.required[0]) if len(schema.required) == index.nlevels == 1 else frame


def from_series(data: Any) -> Column:
    import narwhals

    series = narwhals.from_native(data, series_only=True, pass_through=True)
    if not isinstance(series, narwhals.Series):
        return list(data.to_pylist() if hasattr(data, "to_pylist") else data)
    plain = series.dtype.is_integer() or series.dtype.is_float() or series.dtype == narwhals.Boolean
    if plain and series.dtype != narwhals.Int128 and not series.null_count():
        return np.asarray(series.to_numpy())
    cells = series.to_list()
    for row in np.flatnonzero(series.is_null().to_numpy()).tolist():
        cells[row] = ""
    return cells
