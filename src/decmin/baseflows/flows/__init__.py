"""Flows whose supplies are chosen too, from a base polyhedron or by an M-convex cost, and flows with convex costs."""

from decmin.baseflows.flows.audit import CostAudit, audit_cost
from decmin.baseflows.flows.outcome import answer_with_boundary
from decmin.baseflows.flows.result import BoundaryResult

__all__ = ["BoundaryResult", "CostAudit", "answer_with_boundary", "audit_cost"]
