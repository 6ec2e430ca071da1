"""Submodular flows, and M-convex functions. `decmin.flow(..., boundary=...)` and `decmin.solve(A & B)` run on these."""

from decmin.baseflows.cover import Cover, fewest_covering
from decmin.baseflows.functions.mconvex import Counterexample, MConvexFunction, Minimizer
from decmin.baseflows.functions.sums import Separator, minimize_sum, separate

__all__ = [
    "Counterexample",
    "Cover",
    "MConvexFunction",
    "Minimizer",
    "Separator",
    "fewest_covering",
    "minimize_sum",
    "separate",
]
