"""The checked outcome of one run."""

from dataclasses import dataclass, field

from problems.instance import VertexId

FAILURES = frozenset({"memory_limit", "crashed", "error", "invalid_solution"})

# Seconds, then the best objective and the best bound at that time.
TracePoint = tuple[float, float | None, float | None]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found. The fields mean what those of a stored record do; see docs/results.md."""

    status: str
    reason: str
    objective: float | None
    bound: float | None
    time: float
    solution: list[tuple[VertexId, VertexId]] | None = field(repr=False)
    trace: list[TracePoint] = field(repr=False)
    counters: dict[str, float]
    error: str | None = None
