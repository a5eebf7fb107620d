"""The process that solves. It stays warm between runs, and sends its reports as they come."""

import contextlib
import ctypes
import faulthandler
import importlib.metadata
import os
import pickle
import platform
import resource
import socket
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any

from orchestrate.sandbox.channel import Channel
from orchestrate.sandbox.descendants import kill_descendants
from orchestrate.sandbox.ending import Ending, RunFailed
from orchestrate.sandbox.task import Task
from orchestrate.user import USER_ALGORITHMS, user_algorithm
from problems import clock
from problems.catalogue import find_problem
from problems.context import Context
from problems.errors import InvalidSolution
from problems.fingerprint import package_fingerprint
from problems.instance import Instance

# On a cluster that outlives the driver, nothing else would end an unused solver.
_IDLE_SECONDS = 120
_WARM_UP_SECONDS = 0.05
_PACKAGES = ("cutlab", "numba", "numpy", "pyscipopt", "scipy")

# Does what must not count in a run's time, and returns the call that does.
Setup = Callable[[Task, Instance], Callable[[Context], None]]


def serve(descriptor: int) -> None:
    faulthandler.enable()
    channel = Channel(socket.socket(fileno=descriptor))
    solver = _Solver(channel)
    clock.observers.append(lambda event: channel.send("clock", event))
    with contextlib.suppress(EOFError, TimeoutError, ConnectionError):
        while True:
            channel.connection.settimeout(_IDLE_SECONDS)
            messages = channel.receive()
            channel.connection.settimeout(None)
            for kind, content in messages:
                channel.send("done", solver.handle(kind, content))


class _Solver:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._setups: dict[Any, Setup] = {}
        self._context: Context | None = None
        self._pid = os.getpid()
        self._flush_c_streams = ctypes.CDLL(None).fflush
        channel.send("hello", (self._pid, _provenance()))

    def handle(self, kind: str, content: Any) -> Ending:
        self._context = None
        reason, error, lost = "finished", None, False
        try:
            (self._prepare if kind == "prepare" else self._solve)(*content)
        except InvalidSolution as problem:
            reason, error = "invalid_solution", str(problem)
        except RunFailed as problem:
            reason, error, lost = problem.reason, str(problem), problem.lost
        except BaseException as problem:
            if os.getpid() != self._pid and isinstance(problem, SystemExit):
                os._exit(0)
            reason = "memory_limit" if isinstance(problem, MemoryError) else "error"
            error = "".join(traceback.format_exception_only(problem)).strip()
            with contextlib.suppress(Exception):
                traceback.print_exc(file=sys.__stderr__)
        if os.getpid() != self._pid:
            # The user's code forked, and the copy has returned too.
            os._exit(0)
        return self._ending(reason, error, lost)

    def _prepare(self, task: Task, code: bytes | None) -> None:
        name = task.algorithm["name"]
        if name in USER_ALGORITHMS:
            self._setups[task.solver] = user_algorithm(name).load(pickle.loads(code or b""), task)
            return
        problem = find_problem(task.problem)
        algorithm = problem.algorithm(name)

        def setup(task: Task, instance: Instance) -> Callable[[Context], None]:
            params = algorithm.params(**{name: task.algorithm[name] for name in algorithm.params.names()})
            return lambda context: algorithm.solve(instance, params, context)

        self._setups[task.solver] = setup
        example = problem.example()
        # The parameters need not suit the example. A real fault shows again in the run itself.
        with contextlib.suppress(Exception):
            setup(task, example)(Context(example, lambda _: None, time_limit=_WARM_UP_SECONDS))

    def _solve(self, task: Task, pickled_instance: bytes) -> None:
        # A new copy each time, because an algorithm may write to its arrays.
        instance = pickle.loads(pickled_instance)
        solve = self._setups[task.solver](task, instance)
        earlier = task.inheritance
        self._channel.send("started")
        self._context = context = Context(
            instance,
            lambda report: self._channel.send("report", report),
            seed=task.seed,
            time_limit=task.time_limit,
            memory_limit=task.memory_limit,
            restart=task.restart,
            round_number=task.round_number,
            inherited=earlier.handover if earlier else None,
        )
        if earlier and earlier.solution is not None and earlier.objective is not None:
            context.report_solution(earlier.solution, earlier.objective)
        if earlier and earlier.bound is not None:
            context.report_bound(earlier.bound)
        solve(context)

    def _ending(self, reason: str, error: str | None, lost: bool) -> Ending:
        context = self._context
        time = context.elapsed() if context else 0.0
        if reason == "finished" and context and context.time_left() == 0:
            reason = "time_limit"
        # Code that left threads or processes behind may count on them in its next run.
        untidy = kill_descendants() or threading.active_count() > 1
        with contextlib.suppress(Exception):
            sys.stdout.flush()
            sys.stderr.flush()
        self._flush_c_streams(None)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return Ending(
            reason=reason,
            error=error,
            lost=lost,
            time=time,
            counters=context._counters if context else {},
            handover=context._handover if context else None,
            peak_memory=peak if sys.platform == "darwin" else 1024 * peak,
            reusable=not untidy,
        )


def _provenance() -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[package] = importlib.metadata.version(package)
    return {"host": socket.gethostname(), "versions": versions, "fingerprint": package_fingerprint()}
