"""The clock of one solve: its time limit, its progress reports and its threads."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import wraps
from itertools import chain, islice
from numbers import Integral, Real
from time import monotonic
from typing import NamedTuple, ParamSpec, TypeVar, cast

from decmin.errors import InputError, TimeLimitError

_REPORT_EVERY = 0.1  # seconds
_BATCH = 10_000  # items between two looks at the clock
_P = ParamSpec("_P")
_T = TypeVar("_T")


class Progress(NamedTuple):
    """What a `progress` callback receives. `done` is the finished share of the stage, where that is known."""

    stage: str
    seconds: float
    done: float | None


class Control:
    """Solvers call `check` often. It raises once the time is up, and keeps the user's callback informed."""

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        threads: int | None = None,
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"time_limit is {time_limit!r}; give a number of seconds, 0 or more")
        if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
            raise InputError(f"threads is {threads!r}; give a whole number, 1 or more")
        if progress is not None and not callable(progress):
            raise InputError(f"progress is {progress!r}; give a function of one argument")
        self.stage = "solving"
        self.threads = min(int(threads or _default_threads()), 256)
        self._time_limit = time_limit
        self._progress = progress
        self._start = monotonic()
        self._next_report = 0.0

    def check(self, done: float | None = None) -> None:
        seconds = monotonic() - self._start
        if self._time_limit is not None and seconds >= self._time_limit:
            raise TimeLimitError(f"stopped at the time limit of {self._time_limit} s, with no proved answer")
        if self._progress is not None and seconds >= self._next_report:
            self._next_report = seconds + _REPORT_EVERY
            self._progress(Progress(self.stage, seconds, done))


_RUNNING: ContextVar[Control | None] = ContextVar("running", default=None)


def timed(solver: Callable[_P, _T]) -> Callable[_P, _T]:
    """Lets the solver's `time_limit` also stop the code that it hands no `Control`, at a `checkpoint`."""

    @wraps(solver)
    def call(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        if keywords.get("time_limit") is None:
            return solver(*arguments, **keywords)
        token = _RUNNING.set(Control(cast(float, keywords["time_limit"])))
        try:
            return solver(*arguments, **keywords)
        finally:
            _RUNNING.reset(token)

    return call


def checkpoint() -> None:
    if (control := _RUNNING.get()) is not None:
        control.check()


def stoppable(items: Iterable[_T]) -> Iterator[_T]:
    """The items, with a checkpoint now and then. Ctrl-C takes effect there too, even in a loop that is written in C."""

    def batches(rest: Iterator[_T]) -> Iterator[list[_T]]:
        while batch := list(islice(rest, _BATCH)):
            checkpoint()
            yield batch

    return chain.from_iterable(batches(iter(items)))


def _default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)
