"""Checks what an algorithm reports and decides what the run may claim."""

import math

import numpy as np

from problems import proof
from problems.arrays import Ints
from problems.context import Report
from problems.errors import InvalidSolution
from problems.instance import Instance
from problems.problem import Problem
from problems.result import FAILURES, Result, TracePoint

_TRACE_POINTS = 200


class Referee:
    """Keeps the best checked solution and the best bound of a run."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self._problem = problem
        self._instance = instance
        self._edges: Ints | None = None
        self._infeasible = False
        self._trace: list[TracePoint] = []
        self.objective: float | None = None
        self.bound: float | None = None

    def receive(self, report: Report) -> None:
        """Take a report, or raise `InvalidSolution`. What was checked before stands."""
        if report.kind == "solution":
            self._take_solution(*report.value)
        elif report.kind == "bound":
            self.bound = report.value if self.bound is None else max(self.bound, report.value)
        else:
            self._infeasible = True
        try:
            self._check_consistency()
        finally:
            self._trace.append((round(report.time, 6), self.objective, self.bound))
        if len(self._trace) > 100 * _TRACE_POINTS:
            self._trace = thinned(self._trace)

    @property
    def proved(self) -> bool:
        """Whether optimality or infeasibility is settled."""
        if self.objective is None or self.bound is None:
            return self._infeasible
        return self.bound >= proof.cutoff(self.objective, self._instance._integral)

    def result(
        self, reason: str, time: float, counters: dict[str, float], error: str | None = None
    ) -> Result:
        ids = self._instance.ids
        pairs = None if self._edges is None else self._instance.edges[self._edges].tolist()
        return Result(
            status="failed" if reason in FAILURES else self._status(),
            reason="finished" if reason == "time_limit" and self.proved else reason,
            objective=self.objective,
            bound=None if self._infeasible else self.bound,
            time=time,
            solution=None if pairs is None else [(ids[u], ids[v]) for u, v in pairs],
            trace=thinned(self._trace),
            counters=counters,
            error=error,
        )

    def _status(self) -> str:
        if self._infeasible:
            return "infeasible"
        if self.objective is not None:
            return "optimal" if self.proved else "feasible"
        return "unknown" if self.bound is None else "bound_only"

    def _take_solution(self, edges: Ints, claimed: float) -> None:
        edges = np.sort(np.asarray(edges, np.int64))
        if len(edges) and not 0 <= edges[0] <= edges[-1] < self._instance.num_edges:
            raise InvalidSolution(f"edge numbers run from 0 to {self._instance.num_edges - 1}")
        if (edges[1:] == edges[:-1]).any():
            raise InvalidSolution("an edge is used twice")
        cost = self._problem.check(self._instance, edges)
        if not proof.same_cost(claimed, cost, self._instance._integral):
            raise InvalidSolution(f"the claimed cost is {claimed:.12g}, but the solution costs {cost:.12g}")
        if self.objective is None or cost < self.objective:
            self.objective, self._edges = cost, edges

    def _check_consistency(self) -> None:
        if self.objective is None:
            return
        bound = math.inf if self._infeasible else self.bound
        if bound is None or bound <= self.objective:
            return
        if not proof.contradicts(bound, self.objective):
            self.bound = self.objective
            return
        claim = "infeasibility" if self._infeasible else f"the bound {bound:.12g}"
        # A method that gives one false bound cannot be trusted for its earlier ones.
        self.bound, self._infeasible = None, False
        self._trace = [(time, objective, None) for time, objective, _ in self._trace]
        raise InvalidSolution(f"{claim} contradicts a checked solution of cost {self.objective:.12g}")


def thinned(trace: list[TracePoint]) -> list[TracePoint]:
    """A trace of bounded length, with its ends. Steps of the objective and of the bound are thinned apart."""
    if len(trace) <= _TRACE_POINTS:
        return trace
    kept = {0, len(trace) - 1}
    for column in (1, 2):
        steps = [index for index in range(1, len(trace)) if trace[index][column] != trace[index - 1][column]]
        kept.update(steps[:: len(steps) // (_TRACE_POINTS // 2) + 1], steps[-1:])
    return [trace[index] for index in sorted(kept)]
