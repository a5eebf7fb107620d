"""What every linear program inside HiGHS needs."""

import math
from collections.abc import Mapping

import highspy

Options = Mapping[str, bool | float | str]

# Devex pricing. Steepest-edge weights would be computed afresh after each change of the rows.
DEVEX: Options = {"simplex_dual_edge_weight_strategy": 1}

# A solve that is stopped leaves no duals of the whole model if it was presolved.
_ALWAYS: Options = {"output_flag": False, "threads": 1, "presolve": "off"}


def new_highs(options: Options) -> highspy.Highs:
    """A silent solver on one thread, without presolving."""
    highs = highspy.Highs()
    for name, value in {**_ALWAYS, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def cost_scale(unit: float, bits: int = 1) -> float:
    """The power of two that gives `unit` so many bits before the point, as tolerances are absolute."""
    return math.ldexp(1.0, min(bits - math.frexp(unit)[1], 1000))


def require_accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a block of rows or columns")


def failure(highs: highspy.Highs, status: highspy.HighsModelStatus) -> RuntimeError:
    return RuntimeError(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'")
