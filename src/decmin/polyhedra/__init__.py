"""Dec-min elements of base polyhedra given by set functions, and the structure of all of them."""

from decmin.polyhedra.canonical import CanonicalPartition, Duals, canonical_partition, square_sum_bound
from decmin.polyhedra.measures import compare_dec, compare_inc, difference_sum, largest_sum, square_sum
from decmin.polyhedra.minimize import Minimum, minimize_submodular
from decmin.polyhedra.polyhedron import Intersection
from decmin.polyhedra.principal import PrincipalPartition, principal_partition
from decmin.polyhedra.sets import BasePolyhedron, GeneralizedPolymatroid
from decmin.polyhedra.solver import solve

__all__ = [
    "BasePolyhedron",
    "CanonicalPartition",
    "Duals",
    "GeneralizedPolymatroid",
    "Intersection",
    "Minimum",
    "PrincipalPartition",
    "canonical_partition",
    "compare_dec",
    "compare_inc",
    "difference_sum",
    "largest_sum",
    "minimize_submodular",
    "principal_partition",
    "solve",
    "square_sum",
    "square_sum_bound",
]
