"""The compiled loops. Numbers are either all int64 arrays or all lists of Python integers; nodes are int32 arrays.

Arc `e` may rise by `up[e]` and fall by `down[e]`. A routine that moves flow returns the new `down`.
"""

from collections.abc import Callable
from typing import TypeAlias

from decmin.core.exact import Array

_Numbers: TypeAlias = Array | list[int]
_Units: TypeAlias = tuple[_Numbers, _Numbers]  # counts and sizes
# For each node: the denominator of its load, an arc that it stands for or -1, and that arc's numerator.
_Fractions: TypeAlias = tuple[_Numbers, Array, _Numbers]
_Check: TypeAlias = Callable[..., None]

def route(
    tail: Array, head: Array, up: _Numbers, down: _Numbers, excess: _Numbers, check: _Check, /
) -> tuple[_Numbers, _Numbers, Array | None]: ...
def fair_loads(
    tail: Array,
    head: Array,
    up: _Numbers,
    down: _Numbers,
    load: _Numbers,
    lower: _Numbers,
    upper: _Numbers,
    size: _Numbers,
    fractional: bool,
    threads: int,
    check: _Check,
    /,
) -> tuple[_Numbers, _Numbers, Array, _Units, _Fractions | None] | None: ...
def fair_arcs(
    nodes: int,
    tail: Array,
    head: Array,
    lower: _Numbers,
    upper: _Numbers,
    flow: _Numbers,
    size: _Numbers,
    sized: bool,
    rough: bool,
    check: _Check,
    /,
) -> tuple[_Numbers, _Units, Array, Array, Array]: ...
def simplex(
    tail: Array,
    head: Array,
    up: Array,
    down: Array,
    cost: Array,
    excess: Array,
    potential: Array | None,
    patience: int,
    threads: int,
    check: _Check,
    /,
) -> tuple[Array, Array] | None: ...
def cost_scaling(
    nodes: int, tail: Array, head: Array, up: _Numbers, down: _Numbers, cost: _Numbers, threads: int, check: _Check, /
) -> tuple[_Numbers, _Numbers]: ...
def components(nodes: int, tail: Array, head: Array, up: Array, down: Array, check: _Check, /) -> Array: ...
def closure(nodes: int, tail: Array, head: Array, up: Array, down: Array, seeds: Array, check: _Check, /) -> Array: ...
def number_labels(columns: list[Array], span: int, check: _Check, /) -> tuple[Array, list[Array]]: ...
def rows_differ(left: Array, right: Array, lefts: int, rights: int, check: _Check, /) -> bool: ...
def reduced_costs(tail: Array, head: Array, cost: Array, potential: Array, check: _Check, /) -> Array: ...
def least_in_groups(group: Array, key: Array, eligible: Array, quota: Array, check: _Check, /) -> Array: ...
