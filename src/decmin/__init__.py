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

# Each name loads its module on first use, so that a small run starts fast and the checker loads no solver.
_HOMES = {
    "BasePolyhedron": "polyhedra",
    "Level": "_result",
    "MConvexFunction": "baseflows",
    "Progress": "_control",
    "Result": "_result",
    "Table": "tables",
    "assign": "problems",
    "audit": "problems",
    "fewest_saturated": "problems",
    "flow": "problems",
    "minimize_submodular": "polyhedra",
    "orient": "problems",
    "read_graph": "io",
    "read_network": "io",
    "read_pairs": "io",
    "read_table": "io",
    "solve": "polyhedra",
    "verify": "certify",
}
_PACKAGES = ("baseflows", "connectivity", "io", "matroids", "polyhedra")


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"decmin.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'decmin' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"decmin.{_HOMES[name]}"), name)
    return value
