"""The fewest arcs that cover an intersecting supermodular function, as a submodular flow."""

from decmin.baseflows.cover.fewest import Cover, fewest_covering

__all__ = ["Cover", "fewest_covering"]
