"""Assignments that are not flows, each beside CP-SAT on a model written for it alone."""

import resource
import statistics
import time

import numpy as np

import decmin
from benchmarks import nurses, wards
from benchmarks.timing import DATA, markdown, seconds, timed


def run(quick: bool = False) -> str:
    if quick:
        return beside_leximin([(7, 7)], ours=60, theirs=0.2)
    parts = [small_weeks(), a_large_ward(), beside_leximin([(20, 28), (40, 56), (60, 91)], ours=12, theirs=120)]
    if DATA.exists():
        parts += [published_nurses(), worst_paper()]
    return "\n\n".join(parts)


def solve_ward(pairs: list[dict], tasks: list[dict], limit: float | None) -> decmin.AssignResult:
    return decmin.assign(pairs, tasks, rules=wards.RULES, goals=wards.GOALS, time_limit=limit)


def spread(sums: list[int]) -> str:
    """Such as "10-12 (16)": the range among those who have any, and how many are at its top."""
    return f"{min(filter(None, sums), default=0)}-{sums[0]} ({sums.count(sums[0])})"


def cells(figures: list[list[int]]) -> list[object]:
    return [*map(spread, figures[:-1]), figures[-1][0]]


def small_weeks() -> str:
    rows = []
    for people in (6, 7, 8):
        problems = [wards.ward(people, 7, seed) for seed in range(1, 9)]
        times, proved = [], 0
        for pairs, tasks in problems:
            start = time.perf_counter()
            try:
                proved += solve_ward(pairs, tasks, None).status == "optimal"
            except decmin.InfeasibleError:
                proved += 1
            times.append(time.perf_counter() - start)
        rows.append([people, f"{proved} of {len(times)}", seconds(statistics.median(times)), seconds(max(times))])
    return markdown(["people, for a week", "proved", "median", "longest"], rows)


def beside_leximin(sizes: list[tuple[int, int]], ours: float, theirs: float) -> str:
    rows = []
    for people, days in sizes:
        pairs, tasks = wards.ward(people, days, 1)
        result = solve_ward(pairs, tasks, ours)
        assert result.verify()
        rival, proved = wards.leximin(pairs, tasks, seconds=theirs)
        figures = [wards.sums(pairs, tasks, result.values, goal) for goal in wards.GOALS]
        name = f"{people} x {days}"
        rows.append(
            [name, f"decmin, {ours} s", *cells(figures), sum(goal.proof is not None for goal in result.goals), ""]
        )
        if rival is not None:
            others = [wards.sums(pairs, tasks, rival, goal) for goal in wards.GOALS]
            fairer = "decmin" if figures[:-1] < others[:-1] else "CP-SAT" if figures[:-1] > others[:-1] else "equal"
            rows.append(["", f"CP-SAT, {theirs} s", *cells(others), proved, fairer])
    return markdown(["people x days", "solver", *wards.GOALS, "goals proved", "fairer"], rows)


def a_large_ward() -> str:
    pairs, tasks = wards.ward(200, 364, 1)
    start = time.perf_counter()
    result = solve_ward(pairs, tasks, 58)
    spent, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    assert result.verify()
    figures = [wards.sums(pairs, tasks, result.values, goal) for goal in wards.GOALS]
    row = ["200 x 364", seconds(spent), f"{peak / 2**20:.1f} GB", *cells(figures)]
    return markdown(["people x days", "time", "peak memory", *wards.GOALS], [row])


def published_nurses(limit: float = 60) -> str:
    rows, ratios = [], []
    for path in sorted(DATA.glob("nurses-*.txt"), key=lambda path: int(path.stem.partition("-")[2])):
        number, ward = int(path.stem.partition("-")[2]), nurses.Ward(path)
        arguments = ward.arguments()
        result = decmin.assign(**arguments, time_limit=limit)
        assert result.verify()
        ours, theirs = ward.offset + result.cost, ward.penalty(seconds=limit)
        if theirs is not None:
            ratios.append(ours / theirs)
        proved = " (proved)" if result.status == "optimal" else ""
        size = f"{len(ward.people)} x {ward.days}"
        rows.append([number, size, nurses.BEST_KNOWN[number], f"{ours}{proved}", theirs or "no roster"])
    rows.append(["**geometric mean of decmin / CP-SAT**", "", "", f"**{statistics.geometric_mean(ratios):.2f}**", ""])
    return markdown(["instance", "people x days", "best known", "decmin", "CP-SAT"], rows)


def worst_paper() -> str:
    scores = np.load(DATA / "midl-scores.npy")
    reviewer, paper = np.indices(scores.shape)
    pairs, rows = {"task": paper.ravel(), "agent": reviewer.ravel(), "score": scores.ravel()}, []
    for most in (2, 4):
        options = {"need": 3, "max_load": most, "goals": ["score per task"], "time_limit": 10}
        spent, result = timed(lambda options=options: decmin.assign(pairs, **options), runs=1)
        goal = result.goals[0]
        rows.append([most, seconds(spent), *(f"{float(profile[-1][0]):.4f}" for profile in (goal.value, goal.bound))])
    return markdown(["most papers for a reviewer", "time", "worst paper", "its bound"], rows)
