"""Runs tasks one after another on a warm child, which it replaces whenever it is no longer as good as new."""

from dataclasses import dataclass

from orchestrate.sandbox.child import Child
from orchestrate.sandbox.ending import Ending
from orchestrate.sandbox.task import Outcome, Task
from orchestrate.sandbox.watch import Observer, Watch
from problems.catalogue import find_problem
from problems.instance import Instance
from problems.referee import Referee

# Memory that one run leaves behind would count against the next.
_LEFTOVER_BYTES = 100_000_000
_MAX_ERROR_LENGTH = 2000


@dataclass(frozen=True)
class Inputs:
    instance: Instance
    pickled_instance: bytes
    code: bytes | None


class Sandbox:
    def __init__(self) -> None:
        self._child: Child | None = None

    def warm_up(self, task: Task, inputs: Inputs, observer: Observer) -> Outcome | None:
        """Get a child ready for `task`. If that fails, return the task's outcome."""
        if self._child is not None and not self._suits(self._child, task):
            self.close()
        for last_try in (False, True):
            child = self._child = self._child or Child()
            if task.solver in child.prepared:
                break
            referee = Referee(find_problem(task.problem), inputs.instance)
            watch = Watch(child, task, referee, observer)
            ending = self._follow(watch, "prepare", (task, inputs.code))
            if ending.reason != "finished":
                return self._outcome(child, watch, referee, ending, keep_child=False)
            if watch.compiled and not last_try:
                # The compiler's memory is never given back. A new child loads the kernels from the cache.
                self.close()
                continue
            child.prepared.add(task.solver)
            child.warm_memory = child.peak_memory = ending.peak_memory
        return None

    def run(self, task: Task, inputs: Inputs, observer: Observer) -> Outcome:
        if (failed := self.warm_up(task, inputs, observer)) is not None:
            return failed
        child = self._child
        assert child is not None
        referee = Referee(find_problem(task.problem), inputs.instance)
        watch = Watch(child, task, referee, observer)
        ending = self._follow(watch, "solve", (task, inputs.pickled_instance))
        keep = ending.reusable and ending.peak_memory < child.warm_memory + _LEFTOVER_BYTES
        child.peak_memory = ending.peak_memory
        return self._outcome(child, watch, referee, ending, keep_child=keep)

    def close(self) -> None:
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
        """Whether the child lives, and what it did before cannot decide a memory limit."""
        if task.memory_limit is None or child.peak_memory < task.memory_limit / 2:
            return child.alive
        return (
            child.alive and child.prepared == {task.solver} and child.peak_memory < 1.05 * child.warm_memory
        )

    def _outcome(
        self, child: Child, watch: Watch, referee: Referee, ending: Ending, keep_child: bool
    ) -> Outcome:
        if not keep_child:
            self.close()
        error = ending.error and ending.error[:_MAX_ERROR_LENGTH]
        return Outcome(
            referee.result(ending.reason, ending.time, ending.counters, error),
            lost=ending.lost,
            output=child.take_output(),
            peak_memory=watch.peak_memory or None,
            provenance=child.provenance,
            handover=ending.handover,
        )
