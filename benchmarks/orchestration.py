"""What the orchestrator itself costs."""

import os
import statistics
import subprocess
import sys
import time
from argparse import Namespace

from harness import CUTLAB, HERE, figure, main, timed

TREE = ["instance=random_graph", "instance.vertices=10", "instance.edges=9"]


def _command(arguments: Namespace, workload: str, runs: int, workers: int) -> list[str]:
    return [
        *(CUTLAB, "-m", *TREE, "algorithm=python", f"algorithm.function='{HERE}/workloads.py:{workload}'"),
        *(f"seed=range({runs})", f"cluster.workers={workers}", f"out='{arguments.out}/{runs}-{workers}'"),
    ]


def overhead(arguments: Namespace) -> None:
    peer = [sys.executable, HERE / "empty_hydra_app.py", "-m", "hydra/sweeper=basic", "hydra/launcher=basic"]
    few, many = (timed(*peer, f"seed=range({jobs})", cwd=arguments.out) for jobs in (1, 41))
    job = (many - few) / 40
    small = timed(*_command(arguments, "trivial", 2000, 2))

    start = time.perf_counter()
    driver = subprocess.Popen(_command(arguments, "trivial", 20_000, 2), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(driver.pid, 0)
    large = time.perf_counter() - start
    if status:
        sys.exit("the sweep of 20,000 runs failed")
    resume = timed(*_command(arguments, "trivial", 20_000, 2))

    run = small / 2000
    measured = f"{job / run:.0f}x ({1e3 * run:.2f} against {1e3 * job:.0f} ms)"
    figure("a Hydra job against one of 2,000 runs, start-up included", measured, "25x", job / run >= 25)
    figure("20,000 runs against 2,000", f"{large / small:.1f}x ({large:.1f} s)", "12x", large / small <= 12)
    figure("the driver's peak memory", f"{usage.ru_maxrss / 1e3:.0f} MB", "1 GB", usage.ru_maxrss < 1e6)
    figure("resuming 20,000 finished runs", f"{resume:.1f} s", "10 s", resume < 10)


def speedup(arguments: Namespace) -> None:
    one, two = (timed(*_command(arguments, "one_second", 60, workers)) for workers in (1, 2))
    figure("60 one-second runs, two workers against one", f"{one / two:.2f}x", "1.85x", one / two >= 1.85)


def latency(arguments: Namespace) -> None:
    options = {"cwd": arguments.out, "env": os.environ | {"CUTLAB_CACHE": str(arguments.out / "cache")}}
    cold, warm = (timed(CUTLAB, "+experiment=quickstart", "rerun=all", **options) for _ in range(2))
    figure("compiling for the demo", f"{cold - warm:.0f} s (demo: {cold:.0f} s)", "60 s", cold - warm < 60)
    for name, flags in (("one small run", []), ("the same through Dask, with -m", ["-m"])):
        command = [CUTLAB, *flags, "instance=random_graph", "rerun=all"]
        seconds = statistics.median(timed(*command, **options) for _ in range(3))
        figure(f"{name}, from command to answer", f"{seconds:.1f} s", "4 s", seconds < 4)


if __name__ == "__main__":
    main(__doc__, overhead, speedup, latency)
