"""Algorithms for the square, well-behaved and otherwise."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

PATH = [(1, 2), (2, 3), (3, 4)]


def shortcut(instance, params, context):
    context.report_solution(instance.find_edges([(1, 4)]), 5)


def optimal(instance, params, context):
    context.report_solution(instance.find_edges(PATH), 3)
    context.report_bound(2.5)


def slow(instance, params, context):
    time.sleep(getattr(params, "seconds", 0.1))
    shortcut(instance, params, context)


def gated(instance, params, context):
    """Seeds from 2 on wait for the file ``go``."""
    shortcut(instance, params, context)
    context.report_bound(1.25)
    Path(f"started-{context.seed}").touch()
    while context.seed >= 2 and not Path("go").exists():
        time.sleep(0.02)


def raises(instance, params, context):
    shortcut(instance, params, context)
    raise ValueError("<b>no luck</b> [/red]")


def exits(instance, params, context):
    shortcut(instance, params, context)
    os._exit(3)


def segfaults(instance, params, context):
    shortcut(instance, params, context)
    ctypes.string_at(0)


def hangs(instance, params, context):
    shortcut(instance, params, context)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    ctypes.PyDLL(None).sleep(1000)  # with the GIL held, like SCIP


def forks(instance, params, context):
    subprocess.run("sleep 1000 &", shell=True, start_new_session=True, check=True)
    if os.fork() == 0:
        time.sleep(1000)
    shortcut(instance, params, context)


def forks_and_waits(instance, params, context):
    forks(instance, params, context)
    gated(instance, params, context)


def floods(instance, params, context):
    print("first words")
    for _ in range(500):
        print("x" * 100_000)
    print("last words", file=sys.stderr)
    shortcut(instance, params, context)


def hoards(instance, params, context):
    shortcut(instance, params, context)
    hoard = b"x" * 400_000_000
    time.sleep(len(hoard))


def child_hoards(instance, params, context):
    shortcut(instance, params, context)
    subprocess.run(
        [sys.executable, "-c", "import time; x = b'x' * 400_000_000; time.sleep(1000)"], check=False
    )


def wrong_solution(instance, params, context):
    shortcut(instance, params, context)
    context.report_solution(instance.find_edges([(1, 2)]), 1)


def wrong_cost(instance, params, context):
    shortcut(instance, params, context)
    context.report_solution(instance.find_edges(PATH), 2)


def rewrites_costs(instance, params, context):
    shortcut(instance, params, context)
    instance.costs[:] = 0
    context.report_solution(instance.find_edges(PATH), 0)


def bound_above_own_solution(instance, params, context):
    shortcut(instance, params, context)
    context.report_bound(6)


def false_bound(instance, params, context):
    context.report_bound(4)


def kills_itself(instance, params, context):
    shortcut(instance, params, context)
    os.kill(os.getpid(), signal.SIGKILL)


def kills_worker(instance, params, context):
    psutil.Process().parent().parent().kill()
    time.sleep(1000)


def kills_worker_once(instance, params, context):
    if not Path("killed").exists():
        Path("killed").touch()
        kills_worker(instance, params, context)
    shortcut(instance, params, context)


def draws(instance, params, context):
    """Early restarts take longest, and the one named by ``proves`` ends with a proof."""
    time.sleep(0.2 / (1 + context.restart))
    context.count("draw", int(context.rng.integers(10**6)))
    context.count("tasks")
    context.count("inherited", context.solution is not None)
    context.report_bound(context.rng.random())
    (optimal if context.restart == params.proves else shortcut)(instance, params, context)


def counts_restarts(instance, params, context):
    with Path("restarts.txt").open("a") as file:
        print(context.restart, file=file)
    shortcut(instance, params, context)
    while context.restart >= 2 and not Path("go").exists():
        time.sleep(0.02)


def grows(instance, params, context):
    shortcut(instance, params, context)
    context.count("bytes", len(b"x" * (params.megabytes * 10**6)))
    time.sleep(0.15)  # quicker tasks would be sent ahead, between this run's rounds
    with Path("solvers.txt").open("a") as file:
        print(params.megabytes, context.memory_limit, os.getpid(), file=file)


def disagrees(instance, params, context):
    """The second restart's proof contradicts the first one's bound."""
    (optimal if context.restart else false_bound)(instance, params, context)
