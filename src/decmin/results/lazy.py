"""Members that are computed on first use report to the `progress` callback of the call that made the result."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any

from decmin.core import clock

_CALLBACK = "progress"  # its key among a result's fields; it has no underscore, so it is never pickled


def remember_progress(result: object) -> None:
    if (callback := clock.progress_callback()) is not None:
        vars(result)[_CALLBACK] = callback


def report_lazy_members(kind: type) -> None:
    for name, member in vars(kind).items():
        if isinstance(member, cached_property):
            member.func = _reporting(member.func, name.strip("_").replace("_", " "))


def _reporting(compute: Callable[[Any], Any], stage: str) -> Callable[[Any], Any]:
    @wraps(compute)
    def member(result: Any) -> Any:
        callback = vars(result).get(_CALLBACK)
        if callback is None or clock.progress_callback() is not None:
            return compute(result)
        with clock.running(progress=callback):
            clock.set_stage(stage)
            return compute(result)

    return member
