"""Submodular flows with a plain Python function as the boundary, and what larger numbers cost."""

import random
from collections.abc import Callable
from time import process_time
from typing import Any
from unittest.mock import patch

from decmin import BasePolyhedron, MConvexFunction, flow, solve
from decmin.polyhedra.oracles.oracle import Oracle

MILLION = 10**6


def network(count: int, rows: int, scale: int) -> dict[str, list[int]]:
    """A ring, so that every node has a way in and out, and random arcs. Bounds are not multiples of the scale."""
    rng, noise = random.Random(1), random.Random(2)
    ends = [(s, (s + 1) % count) for s in range(count)] + [rng.sample(range(count), 2) for _ in range(rows - count)]
    return {
        "tail": [tail for tail, _ in ends],
        "head": [head for _, head in ends],
        "max": [rng.randint(10, 40) * scale + noise.randrange(scale) for _ in ends],
        "cost": [rng.randint(1, 20) for _ in ends],
    }


def budgets(count: int, scale: int) -> Callable[[frozenset[int]], int]:
    """The most that some nodes can supply: their shares of overlapping budgets, less their own demands."""
    rng = random.Random(3)
    groups = [frozenset(rng.sample(range(count), rng.randint(2, 6))) for _ in range(count)]
    terms = [(group, rng.randint(1, 6) * scale, rng.randint(1, len(group) - 1)) for group in groups]
    demand = [0] * count
    for _, rate, cap in terms:
        demand[rng.randrange(count)] += rate * cap
    return lambda chosen: (
        sum(rate * min(len(group & chosen), cap) for group, rate, cap in terms) - sum(demand[s] for s in chosen)
    )


def regions(count: int, scale: int) -> Callable[[tuple[int, ...]], int]:
    """Squared misses of targets, for each node's supply and for the totals of nested regions."""
    rng, noise = random.Random(4), random.Random(5)
    spans = [(first, first + width) for width in (1, 5, 25) for first in range(0, count, width)]
    terms = [(first, last, rng.randint(-40, 40) * scale + noise.randrange(scale)) for first, last in spans]
    return lambda supply: sum((sum(supply[first:last]) - target) ** 2 for first, last, target in terms)


def two_networks(count: int, scale: int) -> list[BasePolyhedron]:
    """The supplies of two networks, as plain functions. Scales differ only in the zeros within each number."""
    rng = random.Random(0)

    def number() -> int:
        return rng.randint(1, 9) * scale + rng.randint(0, 9)

    def supplies(arcs: list[tuple[int, ...]]) -> BasePolyhedron:
        def most(nodes: frozenset[int]) -> int:
            leaving = sum(capacity for tail, head, capacity in arcs if tail in nodes and head not in nodes)
            return leaving + sum(own[s] for s in nodes)

        return BasePolyhedron.from_submodular(range(count), most)

    own = [4 * number() for _ in range(count)]
    return [supplies([(*rng.sample(range(count), 2), number()) for _ in range(2 * count)]) for _ in range(2)]


def _count_minimizations(count: int, digits: int) -> tuple[int, float]:
    first, second = two_networks(count, 10**digits)
    with patch.object(Oracle, "search", autospec=True, side_effect=Oracle.search) as search:
        start = process_time()
        answer = solve(first & second)
        seconds = process_time() - start
    assert answer.verify()
    return search.call_count, seconds


def _measure(count: int, rows: int, scale: int, convex: bool, options: dict[str, Any]) -> tuple[Any, float, int]:
    function: Any = (regions if convex else budgets)(count, scale)
    arcs, calls = network(count, rows, scale), 0

    def counting(argument: Any) -> Any:
        nonlocal calls
        calls += 1
        return function(argument)

    if convex:  # the function grows with the square of the scale, and so must the arcs' costs, to keep the balance
        arcs["cost"] = [cost * scale for cost in arcs["cost"]]
        boundary: Any = MConvexFunction(range(count), counting, [0] * count)
    else:
        boundary = BasePolyhedron.from_submodular(range(count), counting)
    start = process_time()
    answer = flow(arcs, boundary=boundary, **options)
    seconds, made = process_time() - start, calls
    assert answer.verify()
    return answer, seconds, made


def run(quick: bool = False) -> str:
    count, rows = (8, 30) if quick else (50, 300)
    cases: list[tuple[str, bool, dict[str, Any]]] = [
        ("dec-min, then cheapest", False, {}),
        ("inc-max, then cheapest", False, {"objective": "inc-max"}),
        ("fractional dec-min", False, {"fractional": True}),
        ("cheapest", False, {"goals": ["cost"]}),
        ("M-convex cost", True, {"goals": ["cost"]}),
    ]
    lines = [
        f"| {count} nodes, {rows} arcs | seconds | calls | seconds, bounds x 1,000,000 | calls | ratio |",
        "|---|---:|---:|---:|---:|---:|",
    ]
    for name, convex, options in cases:
        (_, small, few), (_, large, many) = (_measure(count, rows, s, convex, options) for s in (1, MILLION))
        lines.append(f"| {name} | {small:.2f} | {few:,} | {large:.2f} | {many:,} | {large / max(small, 1e-3):.1f} |")
    count, rows = (6, 15) if quick else (20, 120)
    fast, slow = (_measure(count, rows, 1, True, {"goals": ["cost"], "method": name}) for name in ("auto", "cycles"))
    assert fast[0].cost == slow[0].cost
    lines += ["", f"| M-convex cost, {count} nodes, {rows} arcs | seconds | calls |", "|---|---:|---:|"]
    for name, (_, seconds, calls) in (("scaling", fast), ("cycles with the fewest arcs", slow)):
        lines.append(f"| {name} | {seconds:.2f} | {calls:,} |")
    count = 6 if quick else 16
    lines += ["", f"| `solve(A & B)`, {count} elements | minimizations | seconds |", "|---|---:|---:|"]
    for digits in (3, 12, 60):
        minimizations, seconds = _count_minimizations(count, digits)
        lines.append(f"| numbers near 10^{digits} | {minimizations} | {seconds:.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(run())
