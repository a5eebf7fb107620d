"""The linear relaxation of a `Model` by HiGHS. Bounds are worked out from the duals, so any duals will do."""

import math
from collections.abc import Iterable

import highspy
import numpy as np
from scipy import sparse

from problems.arrays import Bools, Floats
from problems.context import Context
from problems.engines.branch_and_cut.model import Model, Row, Rows
from problems.engines.remainder import report_remainder_bound

_STATUS = highspy.HighsModelStatus
_MIN_VIOLATION = 1e-6
# A cut leaves when it has been slack for so many rounds.
_IDLE_ROUNDS = 5


def solve_linear(model: Model, context: Context) -> None:
    """Report the bound of each round, and separate until no row is violated or time is up."""
    program = _Program(model)
    for block in model.rows:
        program.add(_packed(block))
    fixed = len(program.lower)
    program.add(_packed(model.starting_cuts))
    idle, best = np.zeros(len(program.lower) - fixed, np.int64), -math.inf
    while context.time_left() > 0:
        point, bound = program.solve(context.time_left())
        if bound > -math.inf:
            report_remainder_bound(context, bound)
        if point is None or not (cuts := _violated(model, point, context)):
            return
        idle = np.where(program.is_slack(point)[fixed:], idle + 1, 0)
        # Only after progress, or the same cuts could come and go for ever.
        if bound > best + 1e-9 * abs(bound):
            program.keep(np.append(np.ones(fixed, np.bool_), idle < _IDLE_ROUNDS))
            idle, best = idle[idle < _IDLE_ROUNDS], bound
        program.add(_packed(cuts))
        idle = np.append(idle, np.zeros(len(cuts), np.int64))
        context.count("cuts", len(cuts))


def _violated(model: Model, point: Floats, context: Context) -> list[Row]:
    found: list[Row] = []
    for row in (row for separator in model.separators for row in separator(point)):
        if context.time_left() == 0:
            break
        activity = row.values @ point[row.columns]
        if max(row.lower - activity, activity - row.upper) > _MIN_VIOLATION:
            found.append(row)
    return found


def _packed(block: Iterable[Row]) -> Rows:
    if isinstance(block, Rows):
        return block
    rows = list(block)
    return Rows(
        np.cumsum([0, *(len(row.columns) for row in rows)]),
        np.concatenate([np.empty(0, np.int64), *(row.columns for row in rows)]),
        np.concatenate([np.empty(0), *(row.values for row in rows)]),
        np.array([row.lower for row in rows], np.float64),
        np.array([row.upper for row in rows], np.float64),
    )


class _Program:
    def __init__(self, model: Model) -> None:
        count = len(model.costs)
        self._model = model
        self._least, self._most = np.full(count, model.lower, float), np.full(count, model.upper, float)
        self._matrix = sparse.csr_array((0, count))
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        # The tolerances are absolute, so a typical cost is brought near 1.
        sizes = np.abs(model.costs[model.costs != 0])
        typical = max(np.median(sizes), 1e-12 * sizes.max()) if sizes.size else 1.0
        self._scale = math.ldexp(1.0, min(1 - math.frexp(typical)[1], 1000))
        self._highs = highs = highspy.Highs()
        for name, value in (("output_flag", False), ("threads", 1), ("solver", "simplex")):
            highs.setOptionValue(name, value)
        # A solve that is stopped leaves no duals of the whole model if it was presolved.
        highs.setOptionValue("presolve", "off")
        highs.addVars(count, self._least, self._most)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), model.costs * self._scale)

    def add(self, rows: Rows) -> None:
        count = len(rows.first) - 1
        lower, upper = np.full(count, rows.lower, float), np.full(count, rows.upper, float)
        block = sparse.csr_array((rows.values, rows.columns, rows.first), (count, len(self._least)))
        status = self._highs.addRows(count, lower, upper, block.nnz, block.indptr, block.indices, block.data)
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused a block of rows")
        self._matrix = sparse.vstack([self._matrix, block], "csr")
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def keep(self, kept: Bools) -> None:
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteRows(len(gone), gone)
        self._matrix, self.lower, self.upper = self._matrix[kept], self.lower[kept], self.upper[kept]

    def is_slack(self, point: Floats) -> Bools:
        activity = self._matrix @ point
        return np.minimum(activity - self.lower, self.upper - activity) > _MIN_VIOLATION

    def solve(self, seconds: float) -> tuple[Floats | None, float]:
        """An optimal point, if one was reached, and a bound, which is infinite if there is no point."""
        highs = self._highs
        if not len(self._least):
            feasible = (self.lower <= 0).all() and (self.upper >= 0).all()
            return (np.empty(0), self._model.offset) if feasible else (None, math.inf)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status == _STATUS.kInfeasible:
            return None, math.inf
        if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
            raise RuntimeError(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'")
        bound = self._bound(np.array(solution.row_dual) / self._scale) if solution.dual_valid else -math.inf
        return np.array(solution.col_value) if status == _STATUS.kOptimal else None, bound

    def _bound(self, duals: Floats) -> float:
        """The Lagrangian value of `duals` (Neumaier and Shcherbina 2004)."""
        sides = np.where(duals > 0, self.lower, self.upper)
        duals[np.isinf(sides)] = 0.0
        reduced = self._model.costs - duals @ self._matrix
        ends = np.where(reduced > 0, self._least, self._most)
        # Rounding alone must not send a column to infinity.
        reduced[np.isinf(ends) & (np.abs(reduced) * self._scale < 1e-9)] = 0.0
        terms = [(a[a != 0] * b[a != 0]).tolist() for a, b in ((duals, sides), (reduced, ends))]
        return math.fsum([self._model.offset, *terms[0], *terms[1]])
