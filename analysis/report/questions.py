"""What methods can compete on."""

from typing import NamedTuple


class Question(NamedTuple):
    measure: str
    name: str  # in file names
    topic: str
    result: str  # what a method must give to take part
    praise: str


PROOFS = Question("par", "proofs", "time to a proof", "proof", "is the fastest to a proof")
SOLUTIONS = Question("primal_gap", "solutions", "solution quality", "solution", "finds the best solutions")
BOUNDS = Question("dual_gap", "bounds", "lower bounds", "bound", "gives the best lower bounds")
