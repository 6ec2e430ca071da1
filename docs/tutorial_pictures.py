"""Draws the pictures of the tutorial, next to this file: `python docs/tutorial_pictures.py`."""

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decmin import BasePolyhedron, Level, solve
from decmin.polyhedra import canonical_partition, principal_partition, square_sum

TRIANGLE = [("a", "b", 7), ("a", "c", 2), ("b", "c", 1)]
GRAPH = [
    *[("a", "b", 7), ("a", "c", 1)],
    *[("c", "d", 3), ("c", "e", 3), ("d", "e", 3)],
    *[("e", "f", 2), ("f", "g", 1), ("g", "h", 2)],
]
BLUE, ORANGE, GREY, INK = "#2b6cb0", "#dd6b20", "#cbd5e0", "#1a202c"
LEVEL_COLOURS = ["#2b6cb0", "#90cdf4", "#dd6b20", "#fbd38d"]


def draw_members() -> Figure:
    """The in-degree vectors of the triangle, each with its square-sum."""
    polyhedron = BasePolyhedron.from_graph(TRIANGLE)
    fair = canonical_partition(polyhedron)
    figure = Figure(figsize=(8, 3.9), layout="constrained")
    axes = figure.subplots()
    members = list(polyhedron)
    groups = [
        ("member, with its square-sum", [x for x in members if x not in fair], GREY, INK),
        ("dec-min element", list(fair), BLUE, "white"),
    ]
    for label, points, fill, ink in groups:
        places = [(x["a"] - x["b"], x["c"]) for x in points]
        axes.scatter(*zip(*places, strict=True), s=520, color=fill, label=label)
        for place, point in zip(places, points, strict=True):
            axes.text(*place, str(square_sum(point)), color=ink, ha="center", va="center_baseline")
    exact = principal_partition(polyhedron).point
    middle = float(exact["a"] - exact["b"]), float(exact["c"])
    axes.scatter(*middle, s=150, marker="*", color=ORANGE, label="minimum-norm point")
    axes.set(xlabel="m(a) \N{MINUS SIGN} m(b)", ylabel="m(c)", xticks=range(-8, 10, 2), yticks=range(4))
    axes.set(ylim=(-0.5, 3.5), aspect=math.sqrt(3))  # so that every exchange has one length
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, markerscale=0.6)
    return figure


def draw_partitions() -> Figure:
    """A dec-min element in the canonical partition, beside the minimum-norm point in the principal one."""
    polyhedron = BasePolyhedron.from_graph(GRAPH, list("abcdefgh"))
    fair, exact = canonical_partition(polyhedron), principal_partition(polyhedron)
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    _draw_levels(left, fair.levels, fair.point, LEVEL_COLOURS[::2], "\N{GREEK SMALL LETTER BETA}")
    _draw_levels(right, exact.levels, exact.point, LEVEL_COLOURS, "\N{GREEK SMALL LETTER LAMDA}")
    left.set(title="Canonical partition, and a dec-min element", ylabel="in-degree", ylim=(0, 4.6), yticks=range(5))
    right.set(title="Principal partition, and the minimum-norm point")
    for axes in (left, right):
        axes.title.set_fontsize(10)
    return figure


def _draw_levels(axes: Axes, levels: Sequence[Level], point: dict, colours: Sequence[str], letter: str) -> None:
    start = 0
    for (value, members), colour in zip(levels, colours, strict=True):
        end = start + len(members) - 1
        axes.bar(members, [float(point[s]) for s in members], color=colour)
        axes.hlines(float(value), start - 0.4, end + 0.4, color=INK)
        axes.text((start + end) / 2, float(value) + 0.1, f"{letter} = {value}", ha="center")
        start = end + 1
    axes.spines[["top", "right"]].set_visible(False)


def draw_steps() -> Figure:
    """The trial vectors of the Groenevelt-type decomposition, with the sets that it finds to be tight."""
    polyhedron = BasePolyhedron.from_graph(GRAPH, list("abcdefgh"))
    trace = solve(polyhedron, method="groenevelt", trace=True).trace
    figure = Figure(figsize=(8, 2.6), layout="constrained")
    panels = figure.subplots(1, len(trace), sharey=True)
    for number, (axes, step) in enumerate(zip(panels, trace, strict=True), 1):
        colours = [BLUE if s in step.tight else GREY for s in step.loads]
        axes.bar(list(step.loads), list(step.loads.values()), color=colours)
        has, needs = sum(step.loads[s] for s in step.tight), polyhedron.least(step.tight)
        axes.set_title(f"step {number}\nblue has {has}, needs {needs}", fontsize=10)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set(ylabel="trial in-degree", yticks=range(5))
    return figure


if __name__ == "__main__":
    for name, draw in {"members": draw_members, "partitions": draw_partitions, "steps": draw_steps}.items():
        draw().savefig(Path(__file__).with_name(f"tutorial-{name}.png"), dpi=110)
