"""The two services that a lower layer needs from a higher one.

The lower layer calls a `Service` here and knows nothing of who provides it. `decmin/__init__.py`, which stands above
all layers, connects each to its provider.
"""

from pkgutil import resolve_name
from typing import Any


class Service:
    """A function whose module is loaded when it is first called."""

    def connect(self, provider: str) -> None:
        """`provider` is written as "module:function"."""
        self._provider = provider

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return resolve_name(self._provider)(*arguments, **keywords)


notebook_html = Service()  # a result as a piece of HTML
solve_intersection = Service()  # `solve(A & B)`, which is a submodular flow
