"""Draws docs/benchmarks.png from the tables in docs/benchmarks.md: python -m benchmarks.chart"""

from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parent.parent / "docs"


def ratios() -> list[tuple[str, str, float, float]]:
    """The table's title, the row's name, and its ratios on one thread and on two."""
    found, title = [], None
    for line in (DOCS / "benchmarks.md").read_text().splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if cells[3:5] == ["ratio", "on two threads"]:
            title = f"{cells[0]}, beside {cells[1]}"
        elif len(cells) < 5:
            title = None
        elif title and cells[3].endswith("x"):
            found.append((title, cells[0], float(cells[3][:-1]), float(cells[4][:-1])))
    return found


def main() -> None:
    titles, names, one, two = zip(*ratios(), strict=True)
    figure, axes = plt.subplots(figsize=(11, 0.32 * len(names) + 1), layout="constrained")
    rows = range(len(names))
    axes.barh([row - 0.2 for row in rows], [ratio - 1 for ratio in one], 0.4, left=1, label="one thread")
    axes.barh([row + 0.2 for row in rows], [ratio - 1 for ratio in two], 0.4, left=1, label="two threads")
    axes.set_yticks(rows, [f"{title}: {name.split(':')[0]}" for title, name in zip(titles, names, strict=True)])
    axes.set(xscale="log", xlabel="times as fast as the peer", ylim=(len(names) - 0.4, -0.6))
    axes.set_xticks(ticks := [1, 2, 5, 10, 20, 50, 100, 200], [f"{tick}x" for tick in ticks])
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(DOCS / "benchmarks.png", dpi=100)


if __name__ == "__main__":
    main()
