"""Runs tasks one after another on a warm child, which it replaces whenever it is no longer as good as new."""

from dataclasses import replace
from typing import Any

from cutlab.core.fingerprint import run_fingerprint
from cutlab.core.referee import Referee
from cutlab.core.result import Result
from cutlab.orchestrate.sandbox.checkers import Checkers, Fetch
from cutlab.orchestrate.sandbox.child import Child, child_environment
from cutlab.orchestrate.sandbox.cores import Seat
from cutlab.orchestrate.sandbox.ending import Ending, RunFailed
from cutlab.orchestrate.sandbox.machine import Calibration, machine, solver_versions
from cutlab.orchestrate.sandbox.task import Environment, Outcome, Task, failure
from cutlab.orchestrate.sandbox.watch import Observer, Watch, raise_if_cancelled

# Memory that one run leaves behind would count against the next.
_LEFTOVER_BYTES = 100_000_000
# A run's own restarts put up with more, since a new child would hold up their round for seconds.
_OWN_LEFTOVER_BYTES = 500_000_000
_MAX_ERROR_LENGTH = 2000


class Sandbox:
    def __init__(self) -> None:
        self._child: Child | None = None
        self._checkers = Checkers()
        self._environment: Environment = ()
        self._pin = False
        self._seat = Seat()
        self._calibration = Calibration()

    def warm_up(self, task: Task, fetch: Fetch, observer: Observer) -> Outcome | None:
        """Get a child ready for `task`. If that fails, return the task's outcome."""
        if (task.environment, task.pin) != (self._environment, self._pin):
            # Code reads variables, and counts cores, as it is imported, so only new processes will do.
            self.close()
            self._environment, self._pin = task.environment, task.pin
        if task.pin and self._child is None:
            self._seat.take()
        if self._child is not None and not self._suits(self._child, task):
            self._end_child()
        for last_try in (False, True):
            if self._child is None:
                with child_environment(task.environment), self._seat.occupied():
                    self._child = Child()
                solver_versions()  # while the child starts
            if task.solver in (child := self._child).prepared:
                break
            watch = Watch(child, task, None, observer)
            code = task.parcels.code and fetch(task.parcels.code)
            ending = self._follow(watch, "prepare", (task, fetch(task.parcels.problem), code))
            if ending.reason != "finished":
                self._end_child()
                return _outcome(
                    failure(ending.reason, _error(ending) or "").result, task, child, watch, ending
                )
            if watch.compiled and not last_try:
                # The compiler's memory is never given back. A new child loads the kernels from the cache.
                self._end_child()
                continue
            child.prepared.add(task.solver)
            child.warm_memory = child.peak_memory = ending.peak_memory
        return None

    def run(self, task: Task, fetch: Fetch, observer: Observer) -> Outcome:
        if (failed := self.warm_up(task, fetch, observer)) is not None:
            return failed
        with self._seat.occupied():
            return self._check_and_solve(task, fetch, observer)

    def _check_and_solve(self, task: Task, fetch: Fetch, observer: Observer) -> Outcome:
        try:
            with child_environment(task.environment):
                checker = self._checkers.open(task, fetch, lambda: raise_if_cancelled(observer))
        except RunFailed as error:
            outcome = failure(error.reason, str(error), lost=error.lost, redo=error.redo)
        else:
            outcome = self._solve(task, fetch, Referee(task.goal, checker), observer)
        if not task.in_process and (printed := self._checkers.finish()):
            outcome = replace(outcome, output=outcome.output + b"[the checker printed:]\n" + printed)
        return outcome

    def close(self) -> None:
        self._end_child()
        self._checkers.close()
        self._seat.leave()

    def _solve(self, task: Task, fetch: Fetch, referee: Referee, observer: Observer) -> Outcome:
        child = self._child
        assert child is not None
        conditions = {
            "calibration": self._calibration.seconds(),
            **({"pinned": True} if self._seat.cpus else {}),
        }
        watch = Watch(child, task, referee, observer)
        original = task.parcels.original and fetch(task.parcels.original)
        ending = self._follow(watch, "solve", (task, fetch(task.parcels.instance), original))
        child.peak_memory = ending.peak_memory
        growth = ending.peak_memory - child.warm_memory
        child.reserved_for = task.key if growth >= _LEFTOVER_BYTES else None
        is_lenient = task.memory_limit is None and not watch.compiled
        if not ending.reusable or growth >= (_OWN_LEFTOVER_BYTES if is_lenient else _LEFTOVER_BYTES):
            self._end_child()
        result = referee.result(ending.reason, ending.time, ending.counters, _error(ending))
        return _outcome(result, task, child, watch, ending, **conditions)

    def _end_child(self) -> None:
        if self._child is not None:
            self._child.kill()
        self._child = None

    def _follow(self, watch: Watch, kind: str, content: object) -> Ending:
        try:
            return watch.follow(kind, content)
        except BaseException:
            self.close()
            raise

    def _suits(self, child: Child, task: Task) -> bool:
        """Whether the child lives, is free for this run, and its past cannot decide a memory limit."""
        if child.reserved_for not in (None, task.key):
            return False
        if task.memory_limit is None or child.peak_memory < task.memory_limit / 2:
            return child.alive
        return (
            child.alive and child.prepared == {task.solver} and child.peak_memory < 1.05 * child.warm_memory
        )


def _error(ending: Ending) -> str | None:
    return ending.error and ending.error[:_MAX_ERROR_LENGTH]


def _times(task: Task, ending: Ending) -> dict[str, Any]:
    """Records stay small: a field that would say nothing is left out."""
    times = {"cpu_time": round(ending.cpu_time or 0.0, 6)}
    if task.cpu_limit is not None:
        times["wall_time"] = round(ending.wall_time, 6)
    if ending.frozen_time:
        times["frozen_time"] = round(ending.frozen_time, 3)
    return times


def _outcome(
    result: Result, task: Task, child: Child, watch: Watch, ending: Ending, **conditions: Any
) -> Outcome:
    return Outcome(
        result,
        lost=ending.lost,
        output=child.take_output(),
        peak_memory=watch.peak_memory or None,
        provenance={
            **child.provenance,
            "versions": child.provenance.get("versions", {}) | solver_versions(),
            "fingerprint": run_fingerprint(task.sources),
            "machine": machine(),
            **_times(task, ending),
            **conditions,
        },
        redo=ending.redo,
        warm_start=ending.warm_start,
    )
