"""Clocks and tables."""

import os
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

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


def race(name: str, theirs: float, expected: Mapping[str, object], solve: Callable[..., decmin.Result]) -> Race:
    """Times `solve(threads=...)` up to these attributes of its result, which must be as `expected`."""

    def answer(threads: int) -> decmin.Result:
        result = solve(threads=threads)
        assert {key: getattr(result, key) for key in expected} == expected, f"the answers differ on {name}"
        return result

    one_thread, result = timed(lambda: answer(1))
    two_threads, _ = timed(lambda: answer(2))
    verify, _ = timed(result.verify)
    return Race(name, theirs, one_thread, two_threads, verify)


def standings(title: str, peer: str, races: Sequence[Race]) -> str:
    """The races as a table, with the geometric means of their ratios."""
    on_one = [one.theirs / one.one_thread for one in races]
    on_two = [one.theirs / one.two_threads for one in races]
    rows = [
        [
            one.name,
            seconds(one.theirs),
            seconds(one.one_thread),
            times(first),
            times(second),
            times(one.verify / one.one_thread),
        ]
        for one, first, second in zip(races, on_one, on_two, strict=True)
    ]
    means = [f"**{times(statistics.geometric_mean(ratios))}**" for ratios in (on_one, on_two)]
    header = [title, peer, "decmin", "ratio", "on two threads", "`verify()` / solve"]
    return markdown(header, [*rows, ["**geometric mean**", "", "", *means, ""]])
