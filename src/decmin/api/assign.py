"""`decmin.assign`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from decmin.api.dispatch import answer
from decmin.core.clock import ProgressCallback, timed
from decmin.core.words import Terms
from decmin.errors import InputError
from decmin.model.assign import AssignProblem
from decmin.model.nesting import CrossingError
from decmin.model.problem import OBJECTIVES
from decmin.problems.assign.limits import PairColumns, read_limits, refusal
from decmin.problems.assign.previous import read_previous
from decmin.problems.assign.reading import MISPLACED, read_pairs
from decmin.problems.assign.reasons import AssignReasons
from decmin.problems.assign.result import AssignResult
from decmin.problems.goals import goal_names, marked_goals
from decmin.problems.question import Question
from decmin.tables import numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import AGENTS, PAIRS, TASKS
from decmin.tables.labels import first_pairs
from decmin.tables.notes import noun, warn_of_misplaced
from decmin.tables.options import choice
from decmin.tables.side import Side


@timed
def assign(
    pairs: Any,
    tasks: Any = None,
    agents: Any = None,
    *,
    need: Any = 1,
    min_load: Any = 0,
    max_load: Any = None,
    partial: bool = False,
    total: Any = None,
    max_cost: Any = None,
    limits: Any = (),
    previous: Any = None,
    fair: str = "agents",
    seed: int | None = None,
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> AssignResult:
    """Give tasks to agents so that the loads are dec-min, and among such assignments find the cheapest.

    Parameters
    ----------
    pairs : table
        The allowed pairs: `task`, `agent`, and optionally `cost` or `score`, `min` (1 pins the pair) and `max`
        (1 by default; 0 forbids it). A sparse matrix has tasks down, agents across and costs as entries.
    tasks, agents : table, optional
        `task` and `need`; `agent`, `min`, `max`, `size` and `base`.
    need, min_load, max_load : number
        The defaults for `need`, and for the agents' `min` and `max`.
    partial, total : optional
        Fill as many places as possible, or exactly `total`. Each task's need is then its upper bound.
    max_cost : number, optional
        Forbid dearer pairs.
    limits : list
        Each entry is `(columns, max)` or `(columns, (min, max))` for every group of pairs that share those columns'
        values, or a table with key columns and `min` or `max`. Yes, no and dates match however they are written.
    previous : table or result, optional
        The assignment to stay close to: `task`, `agent` and `units`.
    fair : {"agents", "both"}
        With "both", the tasks' loads count toward fairness as well.
    seed : int, optional
        Draw the loads from the result's `lottery()`.
    goals : list of str, optional
        In order: "load", "cost", "moves", or a yes/no column, to even out the marked pairs.
    objective : {"dec-min", "inc-max"}
        Lower the largest load first, or raise the smallest first.
    fractional : bool
        Solve over the rationals. The values, loads and totals are then `Fraction`s, whole ones too.
    time_limit, progress, threads : optional
        Seconds until `TimeLimitError`; a function to call with a `Progress`; the most threads to use.
    certificate : dict, optional
        Solve nothing, but take the answer from this certificate, once it is checked to hold for this very input.

    Raises
    ------
    InputError, InfeasibleError, TimeLimitError

    Notes
    -----
    Even loads take a logarithmic number of maximum flows on ever smaller pieces, and the cost one minimum-cost flow.
    See Frank and Murota, "Discrete decreasing minimization, Part I", Section 10.4.

    Examples
    --------
    >>> pairs = [("mon", "ann", 0), ("mon", "bob", 2), ("tue", "ann", 0), ("tue", "bob", 1)]
    >>> result = assign(pairs)
    >>> result.loads, result.cost
    ({'ann': 1, 'bob': 1}, 1)
    """
    whole = not fractional
    names = goal_names(goals, previous is not None)
    least = numbers.scalar(min_load, "min_load", whole=whole)
    most = numbers.optional_scalar(max_load, "max_load", whole=whole)
    if most is not None and least > most:
        raise InputError(f"min_load {least} is above max_load {most}")
    if partial and total is not None:
        raise InputError("give either partial or total, not both")

    table = as_table(pairs, PAIRS)
    task_side, agent_side = Side(table, ["task"], tasks, TASKS), Side(table, ["agent"], agents, AGENTS)
    task, agent = task_side.ends[0], agent_side.ends[0]
    first = first_pairs(task, agent, len(task_side), len(agent_side))
    units, cost = read_pairs(table, first, max_cost, whole)
    columns = PairColumns(table, first, task_side, agent_side)
    groups = read_limits(limits, columns, whole)
    marks = {name: columns.flags(name) for name in marked_goals(names)}
    for one in (table, *task_side.tables, *agent_side.tables):
        warn_of_misplaced(one, MISPLACED[str(one.name)], columns.used)
    earlier = per_pair = None
    if previous is not None:
        usable = np.ones(table.rows, bool) if first is None else first == np.arange(table.rows)
        earlier, per_pair = read_previous(previous, task_side, agent_side, usable, whole)

    problem = AssignProblem(
        names,
        choice(objective, "objective", OBJECTIVES),
        bool(fractional),
        tasks=task_side.labels,
        agents=agent_side.labels,
        task=task,
        agent=agent,
        units=units,
        cost=cost,
        is_score="score" in table,
        need=task_side.numbers("need", numbers.scalar(need, "need", whole=whole, least=0), whole=whole, least=0),
        load=agent_side.box(least, most, whole=whole),
        base=agent_side.numbers("base", 0, whole=whole, least=0) if agent_side.find("base") else None,
        size=agent_side.scaled("size", numbers.sizes, 1),
        partial=bool(partial),
        total=None if total is None else numbers.scalar(total, "total", whole=whole, least=0),
        limits=groups,
        marks=marks,
        previous=per_pair,
        fair=choice(fair, "fair", ("agents", "both")),
        drawn=False,
    )
    terms = Terms(noun(table, "agent"), noun(table, "task"))
    try:
        problem.network  # noqa: B018
    except CrossingError as error:
        raise refusal(error, problem, *terms) from None
    if certificate is not None and seed is not None and certificate.get("status") == "optimal":
        problem, seed = replace(problem, drawn=True), None
    result: AssignResult = answer(Question(AssignReasons(problem, terms, earlier), AssignResult, certificate))
    return result if seed is None else result.lottery().draw(seed)
