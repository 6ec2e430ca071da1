"""The three problems: tables to a network, and the answer back to labels."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from decmin.errors import InfeasibleError, UnboundedError
from decmin.problems.assign import assign
from decmin.problems.flow import flow
from decmin.problems.flow_questions import audit, fewest_saturated
from decmin.problems.orient import orient

__all__ = ["assign", "audit", "fewest_saturated", "flow", "orient"]


def check(kind: str, certificate: Mapping[str, Any], *tables: Any, **options: Any) -> bool:
    """Whether a certificate holds and is about this input, whatever its status. Raises `CertificateError` if not."""
    solvers: dict[str, Any] = {"assign": assign, "orient": orient, "flow": flow}
    with suppress(InfeasibleError, UnboundedError):
        solvers[kind](*tables, certificate=certificate, **options)
    return True
