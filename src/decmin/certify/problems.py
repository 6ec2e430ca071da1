"""Problems as the JSON of a certificate, and back."""

from dataclasses import fields
from typing import Any

import numpy as np

from decmin._exact import Array
from decmin.certify.fields import Fields, labels_to_json, to_json
from decmin.model.assign import AssignProblem, Limit
from decmin.model.flow import FlowProblem
from decmin.model.nesting import CrossingError
from decmin.model.orient import OrientProblem
from decmin.model.problem import OBJECTIVES, Problem

KINDS = ("assign", "orient", "flow")


def problem_to_json(problem: Problem) -> dict[str, Any]:
    def written(name: str, value: Any) -> Any:
        if name in ("tasks", "agents", "nodes", "keys"):
            return labels_to_json(value)
        if name == "limits":
            return [{key: written(key, item) for key, item in limit._asdict().items()} for limit in value]
        if name.endswith("marks"):  # their order matters, and JSON objects have none
            return [{"goal": goal, "rows": to_json(rows)} for goal, rows in value.items()]
        return to_json(value)

    return {field.name: written(field.name, getattr(problem, field.name)) for field in fields(problem)}


def problem_from_json(kind: str, data: Fields) -> Problem:
    goals = tuple(data.get("goals", list))
    if not all(isinstance(goal, str) for goal in goals) or len(set(goals)) < len(goals):
        raise data.fault("goals", "is not a list of different names")
    fractional = data.get("fractional", bool)
    data.whole = not fractional
    reader = {"assign": _assign, "orient": _orient, "flow": _flow}[kind]
    problem, known = reader(data, goals, data.choice("objective", OBJECTIVES), fractional)
    if not set(goals) <= known:
        raise data.fault("goals", "names a goal that the problem does not have")
    try:
        problem.network  # noqa: B018
    except CrossingError:
        raise data.fault("goals", "and limits have groups that cross") from None
    return problem


def _marks(data: Fields, name: str, length: int) -> dict[str, Array]:
    entries, places = data.items(name)
    return {entries.part(i).get("goal", str): entries.part(i).flags("rows", length) for i in places}


def _optional(data: Fields, name: str, length: int) -> Array | None:
    return None if data.get(name) is None else data.numbers(name, length)


def _assign(data: Fields, *common: Any) -> tuple[Problem, set[str]]:
    tasks, agents = data.labels("tasks"), data.labels("agents")
    task = data.places("task", None, len(tasks))
    rows = len(task)
    entries, places = data.items("limits")
    limits = []
    for entry in map(entries.part, places):
        keys = entry.labels("keys")
        limits.append(Limit(keys, entry.places("group", rows, len(keys), -1), entry.box("bounds", len(keys))))
    problem = AssignProblem(
        *common,
        tasks=tasks,
        agents=agents,
        task=task,
        agent=data.places("agent", rows, len(agents)),
        units=data.box("units", rows),
        cost=data.scaled("cost", rows),
        is_score=data.get("is_score", bool),
        need=data.numbers("need", len(tasks), least=0),
        load=data.box("load", len(agents)),
        base=_optional(data, "base", len(agents)),
        size=data.scaled("size", len(agents), 1),
        partial=data.get("partial", bool),
        total=None if data.get("total") is None else data.number("total"),
        limits=tuple(limits),
        marks=_marks(data, "marks", rows),
        previous=_optional(data, "previous", rows),
        fair=data.choice("fair", ("agents", "both")),
        drawn=data.get("drawn", bool),
    )
    if problem.units.lower.any_absent() or (problem.units.lower.values < 0).any():
        raise data.fault("units", "may be negative")
    return problem, {"load", "cost", *problem.marks} - {"moves"} | (set() if problem.previous is None else {"moves"})


def _orient(data: Fields, *common: Any) -> tuple[Problem, set[str]]:
    nodes = data.labels("nodes")
    u = data.places("u", None, len(nodes))
    rows = len(u)
    sets, places = data.items("sheltered")
    problem = OrientProblem(
        *common,
        nodes=nodes,
        u=u,
        v=data.places("v", rows, len(nodes)),
        count=data.numbers("count", rows, least=0),
        directed=data.flags("directed", rows),
        cost_u=data.scaled("cost_u", rows),
        cost_v=data.scaled("cost_v", rows),
        load=data.box("load", len(nodes)),
        base=_optional(data, "base", len(nodes)),
        size=data.scaled("size", len(nodes), 1),
        node_cost=data.scaled("node_cost", len(nodes)),
        edge_marks=_marks(data, "edge_marks", rows),
        node_marks=_marks(data, "node_marks", len(nodes)),
        sheltered=tuple(sets.flags(place, len(nodes)) for place in places),
        fair=data.choice("fair", ("in", "out", "both")),
    )
    if problem.fair == "both" and "load" not in problem.goals:
        raise data.fault("goals", "lacks load")
    return problem, {"load", "cost", *problem.edge_marks, *problem.node_marks}


def _flow(data: Fields, *common: Any) -> tuple[Problem, set[str]]:
    nodes = data.labels("nodes")
    tail = data.places("tail", None, len(nodes))
    rows, fair = len(tail), data.choice("fair", ("arcs", "sources", "sinks", "inflow"))
    problem = FlowProblem(
        *common,
        nodes=nodes,
        tail=tail,
        head=data.places("head", rows, len(nodes)),
        bounds=data.box("bounds", rows),
        cost=data.scaled("cost", rows),
        size=data.scaled("size", rows if fair == "arcs" else len(nodes), 1),
        marks=_marks(data, "marks", rows),
        supply=data.numbers("supply", len(nodes)),
        sources=data.places("sources", None, len(nodes)),
        sinks=data.places("sinks", None, len(nodes)),
        amount=None if data.get("amount") is None else data.number("amount"),
        fair=fair,
        load=data.box("load", len(nodes)),
        base=data.numbers("base", len(nodes)),
        scarce=None if data.get("scarce") is None else data.flags("scarce", rows),
    )
    terminals = np.concatenate([problem.sources, problem.sinks])
    if len(np.unique(terminals)) < len(terminals) or bool(len(problem.sources)) != bool(len(problem.sinks)):
        raise data.fault("sources", "and sinks are not two disjoint sets")
    if ("load" in problem.marks) != (fair == "arcs") or (fair != "arcs" and bool(len(terminals)) == (fair == "inflow")):
        raise data.fault("fair", "does not fit the rest of the problem")
    if problem.scarce is not None and problem.bounds.upper.absent[problem.scarce].any():
        raise data.fault("scarce", "holds an arc with no upper bound")
    return problem, {"load", "cost", *problem.marks}
