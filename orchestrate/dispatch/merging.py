"""Merges the restarts of a run, as if they had run one after another."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from orchestrate.plan.run import Case
from orchestrate.sandbox.task import Inheritance
from orchestrate.store.finished import Finished
from problems.arrays import Ints
from problems.catalogue import find_problem
from problems.context import Handover, Report
from problems.errors import InvalidSolution
from problems.referee import Referee, thinned
from problems.result import FAILURES, Result, TracePoint


class Merge:
    """One restart's bound may prove another's solution, or contradict it, so a referee sees them all."""

    def __init__(self, case: Case) -> None:
        self._instance = case.instance
        self._referee = Referee(find_problem(case.problem["name"]), case.instance)
        self._parts: list[Finished] = []
        self._solution: Ints | None = None
        self._contradiction: str | None = None

    @property
    def settled(self) -> bool:
        """Whether further restarts are pointless. A part with a proof of its own always settles the run."""
        return self._referee.proved or self._contradiction is not None

    def add(self, part: Finished) -> None:
        self._parts.append(part)
        result, best = part.result, self._referee.objective
        try:
            if result.objective is not None and (best is None or result.objective < best):
                self._solution = self._instance.find_edges(result.solution or [])
                self._referee.receive(Report("solution", 0.0, (self._solution, result.objective)))
            if result.status == "infeasible":
                self._referee.receive(Report("infeasible", 0.0, None))
            # What a failed restart claimed must not end the others.
            if result.bound is not None and result.status != "failed":
                self._referee.receive(Report("bound", 0.0, result.bound))
        except InvalidSolution as error:
            self._contradiction = f"among the restarts, {error}"

    def inheritance(self) -> Inheritance:
        handover = None
        # Later rounds come first, so that they win ties.
        leavers = [(part.result.bound, part.handover) for part in reversed(self._parts) if part.handover]
        if leavers:
            _, leader = max(leavers, key=lambda leaver: -np.inf if leaver[0] is None else leaver[0])
            useless = np.unique(np.concatenate([left.useless_edges for _, left in leavers]))
            handover = Handover(leader.state, useless)
        return Inheritance(self._solution, self._referee.objective, self._referee.bound, handover)

    def finished(self) -> Finished:
        results = [part.result for part in self._parts]
        failed = next((part for part in self._parts if part.result.reason in FAILURES), None)
        if self._contradiction:
            reason, error = "invalid_solution", self._contradiction
        elif failed:
            reason, error = (
                failed.result.reason,
                f"restart {self._parts.index(failed)}: {failed.result.error}",
            )
        else:
            reason, error = (
                "time_limit" if any(r.reason == "time_limit" for r in results) else "finished",
                None,
            )
        counters: Counter[str] = Counter()
        for result in results:
            counters.update(result.counters)
        merged = self._referee.result(reason, sum(result.time for result in results), dict(counters), error)
        trace = _merged_trace(results, with_bounds=merged.bound is not None)
        return Finished(replace(merged, trace=trace), self._details(failed))

    def _details(self, failed: Finished | None) -> dict[str, Any]:
        def values(name: str) -> list[Any]:
            return [part.details[name] for part in self._parts if part.details.get(name) is not None]

        return {
            "host": ",".join(sorted(set(values("host")))) or None,
            "versions": next(iter(values("versions")), None),
            "fingerprint": ",".join(sorted(set(values("fingerprint")))) or None,
            "peak_memory": max(values("peak_memory"), default=None),
            "attempts": max(values("attempts"), default=1),
            "log": (failed and failed.details.get("log")) or next(iter(values("log")), None),
            "restart_objectives": [part.result.objective for part in self._parts],
        }


def _merged_trace(results: list[Result], with_bounds: bool) -> list[TracePoint]:
    trace: list[TracePoint] = []
    offset, best, highest = 0.0, None, None
    for result in results:
        for time, objective, bound in result.trace:
            if objective is not None and (best is None or objective < best):
                best = objective
            trusted = with_bounds and result.status != "failed"
            if trusted and bound is not None and (highest is None or bound > highest):
                highest = bound
            if not trace or trace[-1][1:] != (best, highest):
                trace.append((round(offset + time, 6), best, highest))
        offset += result.time
    return thinned(trace)
