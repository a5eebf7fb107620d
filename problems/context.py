"""What an algorithm is given besides the instance and its parameters."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from problems import clock, proof
from problems.arrays import Ints
from problems.errors import InvalidSolution
from problems.instance import Instance


class Report(NamedTuple):
    """One message from an algorithm to the referee."""

    kind: str
    time: float
    value: Any


class Handover(NamedTuple):
    """What a restart leaves for the next round, besides its solution and bound."""

    # Such as multipliers. The next round gets those of the restart with the best bound.
    state: dict[str, Any]
    # Edges in no solution that is cheaper than the best so far. The next round gets those of all restarts.
    useless_edges: Ints


class Context:
    """The random generator, the deadline, and the calls that report what an algorithm has found.

    Report as you go: a run that is killed keeps what it had reported. cutlab makes the context; the
    constructor is private.
    """

    def __init__(
        self,
        instance: Instance,
        send: Callable[[Report], None],
        *,
        seed: int = 0,
        time_limit: float = math.inf,
        memory_limit: int | None = None,
        restart: int = 0,
        round_number: int = 0,
        inherited: Handover | None = None,
    ) -> None:
        # The first restart draws what a plain run with this seed does.
        branch = (restart, round_number) if restart or round_number else ()
        stream = np.random.SeedSequence(seed, spawn_key=branch)
        self.rng = np.random.default_rng(stream)
        # For the generators of other programs.
        self.seed = int(stream.generate_state(1)[0] >> 1) if branch else seed
        self.restart = restart
        self.memory_limit = memory_limit  # bytes
        self.objective = math.inf  # of the best solution so far
        self.solution: Ints | None = None
        self.bound = -math.inf
        self._integral = instance._integral
        self._send = send
        self._time_limit = time_limit
        self._counters: dict[str, float] = {}
        self._inherited = inherited
        self._handover: Handover | None = None
        self._started = clock.now()

    def elapsed(self) -> float:
        """Seconds since the run began, without compilation."""
        return clock.now() - self._started

    def time_left(self) -> float:
        return max(0.0, self._time_limit - self.elapsed())

    def cutoff(self) -> float:
        """The lower bound that proves the best solution optimal, or that a branch holds nothing better."""
        return proof.cutoff(self.objective, self._integral)

    def should_stop(self) -> bool:
        """Whether time is up, or nothing is left to prove."""
        return self.bound >= self.cutoff() or self.time_left() == 0

    def report_solution(self, edges: Sequence[int] | Ints, cost: float) -> None:
        """Offer a solution as row numbers of ``instance.edges``. Only an improvement goes to the checker."""
        if not math.isfinite(cost):
            raise InvalidSolution(f"the claimed cost is {cost}")
        if cost >= self.objective:
            return
        numbers = np.array(edges if isinstance(edges, np.ndarray) else list(edges))
        if numbers.size and (numbers.ndim != 1 or numbers.dtype.kind not in "iu"):
            raise InvalidSolution("a solution is a list of edge numbers; instance.find_edges converts pairs")
        self.objective, self.solution = float(cost), numbers.astype(np.int64).reshape(-1)
        self._report("solution", (self.solution, self.objective))

    def report_bound(self, bound: float) -> None:
        """Offer a lower bound on the optimum. Do not round it up."""
        if math.isnan(bound) or bound == math.inf:
            raise ValueError(f"the bound is {bound}; report_infeasible() says that there is no solution")
        if bound > self.bound:
            self.bound = float(bound)
            self._report("bound", self.bound)

    def report_infeasible(self) -> None:
        """State that the instance is proved to have no solution."""
        self.bound = math.inf
        self._report("infeasible", None)

    def count(self, name: str, amount: float = 1) -> None:
        """Add to one of the record's counters, such as ``nodes`` or ``cuts``."""
        if not math.isfinite(amount):
            raise ValueError(f"cannot add {amount} to the counter {name!r}")
        number = int(amount) if amount == int(amount) else float(amount)
        self._counters[str(name)] = self._counters.get(str(name), 0) + number

    def _expire(self) -> None:
        """For a method that stops just short of the limit, so that its run does not pass for finished."""
        self._time_limit = min(self._time_limit, self.elapsed())

    def _report(self, kind: str, value: Any) -> None:
        self._send(Report(kind, self.elapsed(), value))
