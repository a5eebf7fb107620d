"""Answers as in PACE 2018: ``VALUE v``, one edge ``u v`` a line, and optionally ``BOUND b``."""

import contextlib
import math
import re
import shlex
import sys

from problems import Context, Instance, proof
from problems.context import Report
from problems.errors import InvalidSolution
from problems.instance import VertexId
from problems.problem import Problem
from problems.referee import Referee

_MAX_LINE_BYTES = 1 << 16
_KEYWORD = re.compile(r"\s*(VALUE|BOUND)\s+(\S+)\s*")
_INTEGER = re.compile(r"-?\d+")


class AnswerReader:
    """Each VALUE begins a solution, reported as soon as it is whole, so that a killed program keeps it."""

    def __init__(self, problem: Problem, instance: Instance, context: Context, numbered: bool) -> None:
        self._instance = instance
        self._context = context
        self._referee = Referee(problem, instance)
        names = range(1, instance.num_vertices + 1) if numbered else instance.ids
        self._ids: dict[str, VertexId] = dict(zip(map(str, names), instance.ids, strict=True))
        self._unfinished_line = b""
        self._value: float | None = None
        self._edges: list[int] = []
        self._cost = 0.0

    def feed(self, data: bytes) -> None:
        text, _, self._unfinished_line = (self._unfinished_line + data).rpartition(b"\n")
        if len(self._unfinished_line) > _MAX_LINE_BYTES:
            text, self._unfinished_line = text + self._unfinished_line, b""
        decoded = text.decode(errors="replace")
        # Most of a flood of output needs no look at each line.
        plain = self._value is None and "VALUE" not in decoded and "BOUND" not in decoded
        try:
            others = [decoded] if plain else [line for line in decoded.splitlines() if not self._take(line)]
        finally:
            # With prizes only the checker can tell that a solution is whole: too slow for each line.
            if self._instance.prizes is not None:
                self._report_if_valid()
        if any(others):
            print("\n".join(others), file=sys.__stdout__)

    def close(self, cut_short: bool) -> None:
        """A program that was `cut_short` may have stopped anywhere in a line or a solution."""
        if not cut_short:
            self.feed(b"\n")
        with contextlib.suppress(*([InvalidSolution] if cut_short else [])):
            # An unfinished bound could have lost its exponent.
            if self._value is not None and "BOUND" not in self._unfinished_line.decode(errors="replace"):
                self.feed(b"\n")
            self._report()

    def _take(self, line: str) -> bool:
        """Whether the line is part of an answer."""
        if match := _KEYWORD.fullmatch(line):
            self._take_keyword(match[1], _number(match[2], line))
            return True
        if self._value is None or (ends := self._ends(line)) is None:
            return False
        edge = int(self._instance.find_edges([ends])[0])
        self._edges.append(edge)
        self._cost += self._instance.costs[edge]
        if len(self._edges) > self._instance.num_edges:
            raise InvalidSolution("an edge is used twice")
        self._report_if_whole()
        return True

    def _take_keyword(self, keyword: str, value: float) -> None:
        if keyword == "VALUE":
            self._report()
            self._value, self._edges, self._cost = value, [], 0.0
            self._report_if_whole()
        elif value == math.inf:
            self._context.report_infeasible()
        else:
            self._context.report_bound(value)

    def _ends(self, line: str) -> list[VertexId] | None:
        words = line.split()
        if '"' in line:
            with contextlib.suppress(ValueError):
                words = shlex.split(line)
        if len(words) != 2 or not all(word in self._ids or _INTEGER.fullmatch(word) for word in words):
            return None
        for word in words:
            if word not in self._ids:
                raise InvalidSolution(f"there is no vertex {word}")
        return [self._ids[word] for word in words]

    def _report_if_whole(self) -> None:
        if self._value is not None and proof.same_cost(self._value, self._cost, integral=False):
            self._report_if_valid()

    def _report_if_valid(self) -> None:
        with contextlib.suppress(InvalidSolution):
            self._report()

    def _report(self) -> None:
        if self._value is not None:
            self._referee.receive(Report("solution", 0.0, (self._edges, self._value)))
            self._context.report_solution(self._edges, self._value)


def _number(word: str, line: str) -> float:
    with contextlib.suppress(ValueError):
        if not math.isnan(value := float(word)):
            return value
    raise InvalidSolution(f"the program printed {line.strip()[:80]!r}, which holds no number")
