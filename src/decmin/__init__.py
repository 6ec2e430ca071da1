"""Share whole things as evenly as the rules allow, and prove it.

An answer is *dec-min* when its largest load is as small as possible, then its second largest, and so on.
`assign`, `orient` and `flow` solve the three problems on tables; `solve` takes any base polyhedron.
"""

import lazy_loader

from decmin.core import wiring

__version__ = "0.1.0"

# __init__.pyi lists the public names. Each loads its module on first use, so that a small run starts fast and the
# checker loads no solver.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
_PACKAGES = ("baseflows", "connectivity", "io", "matroids", "polyhedra", "report")  # `import *` must not hide `io`
__all__ = [name for name in _names if name not in _PACKAGES]

wiring.notebook_html.connect("decmin.report.page:fragment")
wiring.solve_intersection.connect("decmin.baseflows.intersection:solve_intersection")
