"""Two workers on one run of stp's `grasp`: in rounds that pool their trees, against apart for as long.

TIME_LIMIT sets the seconds of a run (30), and ROUNDS the rounds into which cooperation splits them (4).
"""

import os
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import figure, main, sweep
from scipy.spatial import Delaunay
from scipy.stats import binomtest

from cutlab import Instance
from cutlab.problems.formats.writing import WRITERS

LIMIT, ROUNDS = float(os.environ.get("TIME_LIMIT", 30)), int(os.environ.get("ROUNDS", 4))
# The pause between two rounds takes at most about so many seconds, which come out of their limits.
PAUSE = 0.5
ROUND_LIMIT = round((LIMIT - PAUSE * (ROUNDS - 1)) / ROUNDS, 3)
SIDE, TERMINALS, SEEDS = 250, 3000, range(30, 44)

Graph = tuple[np.ndarray, np.ndarray]


def _grid(rng: np.random.Generator, max_cost: int) -> Graph:
    grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
    edges = np.vstack([np.column_stack([rows[:-1].ravel(), rows[1:].ravel()]) for rows in (grid, grid.T)])
    return edges, rng.integers(1, max_cost + 1, len(edges))


def _triangulation(rng: np.random.Generator) -> Graph:
    points = rng.random((SIDE**2 * 2 // 3, 2))
    sides = Delaunay(points).simplices[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)
    edges = np.unique(np.sort(sides), axis=0)
    return edges, 1 + (1e5 * np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)).astype(int)


FAMILIES = {
    "unit-grid": lambda rng: _grid(rng, 1),
    "weighted-grid": lambda rng: _grid(rng, 100),
    "triangulation": _triangulation,
}


def _drawn_files(folder: Path) -> Iterator[Path]:
    for name, draw in FAMILIES.items():
        for seed in SEEDS:
            edges, costs = draw(rng := np.random.default_rng(seed))
            vertices = int(edges.max()) + 1
            terminals = rng.choice(vertices, TERMINALS, replace=False)
            instance = Instance(ids=tuple(range(vertices)), edges=edges, costs=costs, terminals=terminals)
            (path := folder / f"{name}-{seed}.stp").write_text(WRITERS["stp"](instance))
            yield path


def _run(out: Path, path: Path, rounds: int, limit: float) -> tuple[float, float]:
    """Its cost, and the seconds of the whole command. Other runs would fill the pauses between rounds."""
    search = "algorithm=grasp", "algorithm.iterations=100000", "restarts=2", f"rounds={rounds}"
    start = time.perf_counter()
    (run,) = sweep(out, f"instance.path='{path}'", *search, f"time_limit={limit}", "rerun=all", workers=2)
    if run["status"] == "failed":
        raise SystemExit("a failed run gives no figure")
    return run["objective"], time.perf_counter() - start


def _compare(name: str, out: Path, paths: list[Path]) -> None:
    _run(out / "warm-up", paths[0], 2, 5)
    together, apart = [], []
    for path in paths:
        together.append(_run(out / "together" / path.name, path, ROUNDS, ROUND_LIMIT))
        apart.append(_run(out / "apart" / path.name, path, 1, LIMIT))
        print(f"  {path.name}: {together[-1][0]:.0f} against {apart[-1][0]:.0f}", flush=True)
    gains = [1 - ours / theirs for (ours, _), (theirs, _) in zip(together, apart, strict=True)]
    wins, losses = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
    chance = binomtest(wins, wins + losses).pvalue if wins + losses else 1.0
    measured = f"{wins} better, {losses} worse, p = {chance:.2g}"
    figure(
        f"{len(paths)} {name}: together against apart",
        measured,
        "better, p < 0.05",
        wins > losses and chance < 0.05,
    )
    figure("  mean gain", f"{fmean(gains):.4%}", "above 0", fmean(gains) > 0)
    ours, theirs = (fmean(seconds for _, seconds in runs) for runs in (together, apart))
    figure("  mean seconds of the command", f"{ours:.1f} against {theirs:.1f}", "no more", ours <= theirs)


def generated(arguments: Namespace) -> None:
    """Graphs on which one worker still gains at the limit."""
    _compare("generated graphs", arguments.out, list(_drawn_files(arguments.out)))


def pace(arguments: Namespace) -> None:
    _compare("files of Track 3", arguments.out, sorted((arguments.data / "pace2018-large").glob("track3-*")))


if __name__ == "__main__":
    main(__doc__, generated, pace)
