"""What a sandbox is asked to do, and what comes of it."""

from dataclasses import dataclass, field
from typing import Any

from problems.arrays import Ints
from problems.context import Handover
from problems.result import Result

# A run is killed this long after its limit: just after a command's own SIGKILL, and within 3 s.
GRACE_SECONDS = 2.3


@dataclass(frozen=True)
class Inheritance:
    """The best of the earlier rounds."""

    solution: Ints | None
    objective: float | None
    bound: float | None
    handover: Handover | None


@dataclass(frozen=True, eq=False)
class Task:
    """One run or restart. The instance and the user's code travel apart from it, named by their hashes."""

    key: str
    problem: str
    algorithm: dict[str, Any]
    instance_hash: str
    code_hash: str | None
    seed: int
    time_limit: float
    memory_limit: int | None
    restart: int = 0
    round_number: int = 0
    inheritance: Inheritance | None = None

    @property
    def name(self) -> str:
        return f"{self.key}.{self.round_number}.{self.restart}"

    @property
    def solver(self) -> tuple[str, str, str | None]:
        """Tasks that agree in this need the same warm-up."""
        return self.problem, self.algorithm["name"], self.code_hash


@dataclass(frozen=True)
class Outcome:
    result: Result
    # Whether something outside ended it, so that another attempt may well succeed.
    lost: bool = False
    output: bytes = b""
    peak_memory: int | None = None
    # The host, the versions and the code fingerprint.
    provenance: dict[str, Any] = field(default_factory=dict)
    handover: Handover | None = None


def failure(reason: str, error: str, *, lost: bool = False) -> Outcome:
    """The outcome of a task from which nothing came back."""
    result = Result(
        status="failed",
        reason=reason,
        objective=None,
        bound=None,
        time=0.0,
        solution=None,
        trace=[],
        counters={},
        error=error,
    )
    return Outcome(result, lost=lost)
