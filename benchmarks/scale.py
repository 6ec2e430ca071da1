"""Time and peak memory of `orient` as a power-law graph grows. Each size runs in a process of its own."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import decmin
from benchmarks.timing import markdown, seconds, timed, times


def _measure(edges: int) -> tuple[float, int]:
    """The seconds and the process's peak bytes. The two int64 input arrays are filled in pieces, to add nothing."""
    rng, nodes = np.random.default_rng(1), edges // 10
    name, ends = rng.permutation(nodes), np.empty((2, edges), np.int64)
    for piece in np.array_split(ends.ravel(), 100):
        piece[:] = name[(rng.random(len(piece)) ** 3 * nodes).astype(np.int64)]
    del name
    loops = np.flatnonzero(ends[0] == ends[1])
    ends[1, loops] = (ends[1, loops] + 1) % nodes
    elapsed, profile = timed(lambda: decmin.orient({"u": ends[0], "v": ends[1]}).profile)
    assert sum(load * count for load, count in profile) == edges
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def run(quick: bool = False) -> str:
    rows, before = [], None
    for edges in (10**3, 10**4) if quick else (10**6, 10**7, 10**8):
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            elapsed, peak = pool.submit(_measure, edges).result()
        growth = times(elapsed / before) if before else ""
        rows.append([f"{edges:,}", seconds(elapsed), growth, f"{peak / 1e6:,.0f} MB", f"{peak / edges:.0f}"])
        before = elapsed
    return markdown(["edges", "time", "growth", "peak memory of the process", "bytes an edge"], rows)
