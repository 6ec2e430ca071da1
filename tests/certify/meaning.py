"""What a small certificate of `assign`, `orient` or `flow` claims, judged by enumeration.

It follows docs/certificates.md, and builds no network. Values are tried on a grid, within a window around 0.
"""

import functools
import itertools
import json
import math
import re
from fractions import Fraction

from tests.problems.enumeration import dot, fairness

WINDOW = 4
SIDE = ("values", "absent")


def exact(cells):
    return [cell if type(cell) is int else Fraction(cell) for cell in cells]


def ranges(box, length):
    def side(name, none):
        values, absent = ([c["repeat"]] * length if isinstance(c, dict) else c for c in map(box[name].get, SIDE))
        return [none if gone else value for value, gone in zip(exact(values), exact(absent), strict=True)]

    return list(zip(side("lower", -math.inf), side("upper", math.inf), strict=True))


def within(values, bounds):
    return all(low <= value <= high for value, (low, high) in zip(values, bounds, strict=True))


def scaled(part, length, default):
    if part is None:
        return [default] * length
    return [Fraction(value, exact([part["denominator"]])[0]) for value in exact(part["values"])]


def counts(owners, values, length, rows=None):
    totals = [0] * length
    for row, (owner, value) in enumerate(zip(owners, values, strict=True)):
        if owner >= 0 and (rows is None or rows[row]):
            totals[owner] += value
    return totals


def plus(values, base):
    return [a + b for a, b in zip(values, exact(base or [0] * len(values)), strict=True)]


def among(values, chosen):
    return list(itertools.compress(values, chosen))


def assign(p, x):
    """The worth of `x` for each goal in order, the lower the better; or None if it breaks a rule."""
    agents, tasks, need = len(p["agents"]), len(p["tasks"]), exact(p["need"])
    loads, filled = plus(counts(p["agent"], x, agents), p["base"]), counts(p["task"], x, tasks)
    loose = p["partial"] or p["total"] is not None
    if not (
        within(loads, ranges(p["load"], agents))
        and within(filled, [(0 if loose else most, most) for most in need])
        and (p["total"] is None or [sum(x)] == exact([p["total"]]))
        and all(within(counts(g["group"], x, n := len(g["keys"])), ranges(g["bounds"], n)) for g in p["limits"])
    ):
        return None
    sizes = scaled(p["size"], agents, 1)
    worth = {m["goal"]: fairness(counts(p["agent"], x, agents, m["rows"]), sizes, p["objective"]) for m in p["marks"]}
    if p["fair"] == "both":
        loads, sizes = loads + filled, sizes + [1] * tasks
    worth["load"] = fairness(loads, sizes, p["objective"])
    worth["cost"] = dot(x, scaled(p["cost"], len(x), 0)) * (-1 if p["is_score"] else 1)
    worth["moves"] = sum(max(0, now - old) for now, old in zip(x, exact(p["previous"] or []), strict=False))
    goals = [("amount", -sum(x) * p["partial"])]
    for name in p["goals"]:
        goals += [(name, worth[name])] + [("draw", loads)] * (name == "load" and p["drawn"])
    return goals


def orient(p, x):
    nodes, rest = len(p["nodes"]), [count - value for count, value in zip(exact(p["count"]), x, strict=True)]

    def degrees(out, rows=None):
        ends = (p["u"], p["v"]) if out else (p["v"], p["u"])
        return plus(counts(ends[0], x, nodes, rows), counts(ends[1], rest, nodes, rows))

    out, sizes = p["fair"] == "out", scaled(p["size"], nodes, 1)
    if not within(loads := plus(degrees(out), p["base"]), ranges(p["load"], nodes)):
        return None
    worth = {m["goal"]: fairness(degrees(out, m["rows"]), sizes, p["objective"]) for m in p["edge_marks"]}
    for mark in p["node_marks"]:
        worth[mark["goal"]] = fairness(among(loads, mark["rows"]), among(sizes, mark["rows"]), p["objective"])
    worth["load"] = fairness(loads, sizes, p["objective"])
    worth["cost"] = dot(x, scaled(p["cost_v"], len(x), 0)) + dot(rest, scaled(p["cost_u"], len(x), 0))
    worth["cost"] += dot(degrees(out), scaled(p["node_cost"], nodes, 0))
    goals = [("sheltered", sum(among(degrees(False), inside))) for inside in p["sheltered"]]
    for name in p["goals"]:
        goals.append((name, worth[name]))
        if name == "load" and p["fair"] == "both":
            goals.append(("out", fairness(degrees(True), sizes, p["objective"])))
    return goals


def flow(p, x):
    nodes, fair, sources, sinks = len(p["nodes"]), p["fair"], p["sources"], p["sinks"]
    left = plus(
        [a - b for a, b in zip(counts(p["head"], x, nodes), counts(p["tail"], x, nodes), strict=True)], p["supply"]
    )
    signs = [(-math.inf if v in sources else 0, math.inf if v in sinks else 0) for v in range(nodes)]
    amount = sum(left[v] for v in sinks)
    if (fair != "inflow" and not within(left, signs)) or (p["amount"] is not None and [amount] != exact([p["amount"]])):
        return None
    sizes = scaled(p["size"], len(x), 1) if fair == "arcs" else [1] * len(x)
    worth = {m["goal"]: fairness(among(x, m["rows"]), among(sizes, m["rows"]), p["objective"]) for m in p["marks"]}
    if fair != "arcs":
        chosen = [fair == "inflow" or v in p[fair] for v in range(nodes)]
        loads = among(plus([-one if fair == "sources" else one for one in left], p["base"]), chosen)
        if not within(loads, among(ranges(p["load"], nodes), chosen)):
            return None
        worth["load"] = fairness(loads, among(scaled(p["size"], nodes, 1), chosen), p["objective"])
    worth["cost"] = dot(x, scaled(p["cost"], len(x), 0))
    full = [value == high for value, (_, high) in zip(x, ranges(p["bounds"], len(x)), strict=True)]
    goals = [("amount", -amount), ("saturated", sum(among(full, p["scarce"] or [])))]
    return goals + [(name, worth[name]) for name in p["goals"]]


def row_ranges(kind, p):
    if kind != "orient":
        return ranges(p["units"], len(p["task"])) if kind == "assign" else ranges(p["bounds"], len(p["tail"]))
    rows = zip(p["u"], p["v"], exact(p["count"]), p["directed"], strict=True)
    return [(count if directed or u == v else 0, count) for u, v, count, directed in rows]


def answers(kind, problem, window=WINDOW):
    """The feasible answers on the grid, each with its named worths."""
    return _answers(kind, json.dumps(problem), window)


@functools.lru_cache(16)
def _answers(kind, text, window):
    problem = json.loads(text)
    judge, parts = {"assign": assign, "orient": orient, "flow": flow}[kind], 1 + problem["fractional"]
    grid = [Fraction(k, parts) if k % parts else k // parts for k in range(-window * parts, window * parts + 1)]
    choices = ([value for value in grid if low <= value <= high] for low, high in row_ranges(kind, problem))
    return {x: goals for x in itertools.product(*choices) if (goals := judge(problem, x)) is not None}


def beats(one, other):
    for (name, ours), (_, theirs) in zip(one, other, strict=True):
        if ours != theirs:
            return name != "draw" and ours < theirs
    return False


def _rival_worth(goals):
    names = [name for name, _ in goals]
    return [*goals[: names.index("load")], goals[names.index("out")]]


def is_true(document):
    """Whether the status is right. A claim that something exists is looked for only within twice the window."""
    kind, status, problem = document["kind"], document["status"], document["problem"]
    found = answers(kind, problem)
    if document.get("violation") is not None:
        return not found
    bounds = row_ranges(kind, problem)
    x = exact(document["solution"]["flow"][: len(bounds)])
    own = {"assign": assign, "orient": orient, "flow": flow}[kind](problem, x)
    if own is None or not within(x, bounds) or not (problem["fractional"] or all(v.denominator == 1 for v in x)):
        return False
    if status == "improvable":
        return any(beats(other, own) for other in answers(kind, problem, 2 * WINDOW).values())
    if status == "unbounded":
        return min(answers(kind, problem, 2 * WINDOW).values()) < min(found.values())
    if any(beats(other, own) for other in found.values()):
        return False
    torn = kind == "orient" and problem["fair"] == "both"
    return (status == "infeasible") == (torn and any(_rival_worth(one) < _rival_worth(own) for one in found.values()))


def can_be_judged(document):
    """Whether its arrays are plain lists, and whatever it claims to exist would lie within the window."""
    text = json.dumps([document["problem"], (document.get("solution") or {}).get("flow")])
    exists = document["status"] != "optimal" and document.get("violation") is None
    return "base64" not in text and not (exists and re.search(r"\d\d|/|[4-9]", text))
