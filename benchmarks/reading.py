"""Reading a long edge list, beside Polars reading and encoding it; a small command-line run; and a Kafka plan.

Polars gets the easy part: it is told the format, and neither looks for repeated edges nor orders the labels.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

import decmin


def _best(work: Callable[[], object], runs: int, clock: Callable[[], float] = time.process_time) -> float:
    times = []
    for _ in range(runs):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def _polars(path: Path, text: bool) -> pl.Series:
    """Both ends as codes of one set of labels. These ways beat a join, a replacement and a categorical schema."""
    ends = pl.concat(pl.read_csv(path).get_columns())
    return ends.cast(pl.Categorical(pl.Categories.random())) if text else ends.rank("dense")


def _row(path: Path, lines: int, text: bool, runs: int) -> str:
    ends = np.random.default_rng(0).integers(0, lines // 10, (2, lines))
    frame = pl.DataFrame({"u": ends[0], "v": ends[1]})
    if text:
        frame = frame.select(pl.format("node-{}", end).alias(end) for end in "uv")
    frame.write_csv(path)

    edges = decmin.read_graph(path, keep_repeats=True)
    for end in "uv":
        assert pl.Series(edges[end].labels).gather(edges[end].codes).equals(frame[end].cast(pl.String))
    del edges, frame
    theirs = _best(lambda: _polars(path, text), runs)
    as_is = _best(lambda: decmin.read_graph(path, keep_repeats=True), runs)
    merged = _best(lambda: decmin.read_graph(path), runs)
    return (
        f"| {lines:,} lines, {'text' if text else 'numeric'} labels | {theirs:.2f} s"
        f" | {as_is:.2f} s ({as_is / theirs:.1f}x) | {merged:.2f} s ({merged / theirs:.1f}x) |"
    )


def _small_run(path: Path, runs: int) -> float:
    path.write_text("task,agent,cost\n" + "".join(f"t{i // 4},a{i * 3 % 7},{i % 5}\n" for i in range(100)))
    command = [sys.executable, "-m", "decmin", "assign", str(path)]
    # An installed package has its bytecode, even where Python is told to write none.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(path.parent)}
    return _best(
        lambda: subprocess.run(command, env=environment, check=True, capture_output=True), runs, time.perf_counter
    )


def _kafka(folder: Path, partitions: int) -> str:
    """Three replicas in three racks, on 180 unevenly loaded brokers that 20 empty ones join."""
    random = np.random.default_rng(0)
    weights = random.random(60) + 0.3
    replicas = 3 * random.choice(60, (partitions, 3), p=weights / weights.sum()) + np.arange(3)
    entries = [
        {"topic": f"topic{number // 50}", "partition": number % 50, "replicas": brokers}
        for number, brokers in enumerate(random.permuted(replicas, axis=1).tolist())
    ]
    (folder / "now.json").write_text(json.dumps({"version": 1, "partitions": entries}))
    (folder / "brokers.csv").write_text("broker,rack\n" + "".join(f"{n},rack{n % 3}\n" for n in range(200)))
    command = [sys.executable, "-m", "decmin", "assign", "now.json", "--agents", "brokers.csv", "-o", "plan.json"]
    with subprocess.Popen([*command, "--json"], cwd=folder, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        answer = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return (
        f"A Kafka plan of {partitions:,} partitions on 200 brokers is {answer['status']}, with {answer['moves']:,}"
        f" copies, after {usage.ru_utime + usage.ru_stime:.0f} CPU seconds, in {usage.ru_maxrss / 2**20:.1f} GiB."
    )


def run(quick: bool = False) -> str:
    lines, runs = (200_000, 1) if quick else (10_000_000, 3)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "input.csv")
        rows = [_row(path, lines, text, runs) for text in (False, True)]
        small = _small_run(path, 3 * runs)
        kafka = _kafka(Path(folder), lines // 100)
    return "\n".join(
        [
            "| edge list, CPU time | Polars reads and encodes | `read_graph`, every row kept | with repeats merged |",
            "|---|--:|--:|--:|",
            *rows,
            "",
            f"`decmin assign` on 100 pairs ends after {small:.2f} s on the clock.",
            "",
            kafka,
        ]
    )


if __name__ == "__main__":
    print(run())
