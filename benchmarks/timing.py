"""Clocks and tables."""

import os
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import decmin

_T = TypeVar("_T")

DATA = Path(os.environ.get("DECMIN_DATA", Path(__file__).parent.parent.parent / "shared" / "data"))


def timed(work: Callable[[], _T], runs: int = 5, enough: float = 3.0) -> tuple[float, _T]:
    """The best time on the clock and the answer. It stops repeating once `enough` seconds have been spent."""
    times: list[float] = []
    while len(times) < runs and sum(times) < enough:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"


def times(ratio: float) -> str:
    return f"{ratio:.0f}x" if ratio >= 10 else f"{ratio:.2g}x"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


class Race(NamedTuple):
    name: str
    theirs: float
    one_thread: float
    two_threads: float
    verify: float


def race(name: str, theirs: float, expected: object, solve: Callable[..., decmin.Result]) -> Race:
    """Times `solve(threads=...)` up to its profile and cost, which must be `expected`."""

    def answer(threads: int) -> Any:
        result = solve(threads=threads)
        assert (result.profile, result.cost) == expected, f"the answers differ on {name}"
        return result

    one, result = timed(lambda: answer(1))
    return Race(name, theirs, one, timed(lambda: answer(2))[0], timed(result.verify)[0])


def standings(title: str, generated: Sequence[Race], real: Sequence[Race] = ()) -> str:
    """The races as a table. The geometric mean is over the generated families alone."""

    def row(one: Race) -> list[str]:
        ratios = (times(one.theirs / ours) for ours in (one.one_thread, one.two_threads))
        return [one.name, seconds(one.theirs), seconds(one.one_thread), *ratios, times(one.verify / one.one_thread)]

    means = (statistics.geometric_mean(one.theirs / one[column] for one in generated) for column in (2, 3))
    summary = ["**geometric mean**", "", "", *(f"**{times(mean)}**" for mean in means), ""]
    header = [title, "OR-Tools", "decmin", "ratio", "on two threads", "`verify()` / solve"]
    return markdown(header, [*map(row, generated), summary, *map(row, real)])
