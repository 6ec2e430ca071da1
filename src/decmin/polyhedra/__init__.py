"""Dec-min elements of base polyhedra given by set functions, and the structure of all of them."""

from decmin.polyhedra._polyhedron import Intersection
from decmin.polyhedra._solve import solve
from decmin.polyhedra.exchange import ExchangeOracle
from decmin.polyhedra.minimize import Minimum, minimize_submodular
from decmin.polyhedra.oracle import Oracle
from decmin.polyhedra.sets import BasePolyhedron, GeneralizedPolymatroid

__all__ = [
    "BasePolyhedron",
    "ExchangeOracle",
    "GeneralizedPolymatroid",
    "Intersection",
    "Minimum",
    "Oracle",
    "minimize_submodular",
    "solve",
]
