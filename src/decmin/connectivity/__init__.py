"""Fair orientations that stay connected, fair roots of arborescences, and fair new arcs.

Strong and k-edge-connected orientations, also of mixed graphs and hypergraphs, are `decmin.orient(connectivity=k)`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from decmin.problems.connected import orient_rooted, orient_within
    from decmin.problems.connected_covering import orient_covering
    from decmin.problems.connected_digraphs import Arborescences, NewArcs, arborescences, augment

__all__ = ["Arborescences", "NewArcs", "arborescences", "augment", "orient_covering", "orient_rooted", "orient_within"]

# These modules read tables and call the solvers in this package, so they are loaded on first use.
_HOMES = {
    "Arborescences": "connected_digraphs",
    "NewArcs": "connected_digraphs",
    "arborescences": "connected_digraphs",
    "augment": "connected_digraphs",
    "orient_covering": "connected_covering",
    "orient_rooted": "connected",
    "orient_within": "connected",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"decmin.problems.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
