"""The checkers of submodular flows and of covers. They call the user's functions, and solve nothing."""

from decmin.certify.baseflows.claims import check_base_flow
from decmin.certify.baseflows.cover import check_cover

__all__ = ["check_base_flow", "check_cover"]
