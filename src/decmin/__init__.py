"""Share whole things as evenly as the rules allow, and prove it.

An answer is *dec-min* when its largest load is as small as possible, then its second largest, and so on.
`assign`, `orient` and `flow` solve the three problems on tables; `solve` takes any base polyhedron.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from decmin.errors import (
    CertificateError,
    DecminError,
    InfeasibleError,
    InputError,
    InputWarning,
    TimeLimitError,
    UnboundedError,
)

__version__ = "0.1.0"

__all__ = [
    "BasePolyhedron",
    "CertificateError",
    "DecminError",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Level",
    "MConvexFunction",
    "Progress",
    "Result",
    "TimeLimitError",
    "UnboundedError",
    "assign",
    "audit",
    "audit_cost",
    "fewest_saturated",
    "flow",
    "minimize_submodular",
    "orient",
    "read_graph",
    "read_network",
    "read_pairs",
    "read_table",
    "solve",
    "verify",
]

if TYPE_CHECKING:
    from decmin._control import Progress
    from decmin._result import Level, Result
    from decmin.baseflows import MConvexFunction
    from decmin.certify import verify
    from decmin.io import read_graph, read_network, read_pairs, read_table
    from decmin.polyhedra import BasePolyhedron, minimize_submodular, solve
    from decmin.problems.assign import assign
    from decmin.problems.boundary import audit_cost
    from decmin.problems.flow import flow
    from decmin.problems.flow_questions import audit, fewest_saturated
    from decmin.problems.orient import orient
else:
    # Each name loads its module on first use, so that a small run starts fast and the checker loads no solver.
    _HOMES = {
        "_control": ("Progress",),
        "_result": ("Level", "Result"),
        "baseflows": ("MConvexFunction",),
        "certify": ("verify",),
        "io": ("read_graph", "read_network", "read_pairs", "read_table"),
        "polyhedra": ("BasePolyhedron", "minimize_submodular", "solve"),
        "problems.assign": ("assign",),
        "problems.boundary": ("audit_cost",),
        "problems.flow": ("flow",),
        "problems.flow_questions": ("audit", "fewest_saturated"),
        "problems.orient": ("orient",),
    }
    _PACKAGES = ("baseflows", "connectivity", "io", "matroids", "polyhedra", "report")

    def __getattr__(name: str) -> Any:
        if name in _PACKAGES:
            return import_module(f"decmin.{name}")
        for home, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(import_module(f"decmin.{home}"), name)
                return value
        raise AttributeError(f"module 'decmin' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_PACKAGES]
