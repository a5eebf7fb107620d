"""The report's tables, as values that each output formats in its own way."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from analysis.labels import natural_order
from analysis.records import Record
from analysis.summary import MethodSummary, mean, solved


class Table(NamedTuple):
    header: list[str]
    formats: list[str]  # for the numbers of each column; the empty one suits objectives
    rows: list[list[Any]]

    def texts(self) -> list[list[str]]:
        """The rows, rounded for reading."""
        return [[_text(*cell) for cell in zip(row, self.formats, strict=True)] for row in self.rows]


def _text(value: Any, spec: str) -> str:
    if value is None:
        return "-"
    if isinstance(value, str):
        return value
    if spec:
        return format(value, spec)
    return f"{value:.2f}".removesuffix(".00") if abs(value) >= 100 else f"{value:.5g}"


def method_table(summaries: Sequence[MethodSummary]) -> Table:
    counts = ["runs", "optimal", "feasible", "infeasible", "failed", "time_limits", "best"]
    rows = [
        [summary.method, *(getattr(summary, name) for name in counts)]
        + [None if share is None else 100 * share for share in (summary.mean_excess, summary.mean_gap)]
        + [summary.mean_time]
        for summary in summaries
    ]
    header = ["method", *(name.replace("_", " ") for name in counts), "excess (%)", "gap (%)", "time (s)"]
    return Table(header, ["", *["d"] * len(counts), ".3f", ".3f", ".3f"], rows)


def instance_table(records: Sequence[Record], instances: Sequence[str], methods: Sequence[str]) -> Table:
    """The mean objective over seeds. A cell in which some run has none says so instead."""
    cells = defaultdict(list)
    for instance, method, record in zip(instances, methods, records, strict=True):
        cells[instance, method].append(record)
    columns = sorted(set(methods), key=natural_order)
    rows = [
        [instance, *(_cell(cells.get((instance, method), [])) for method in columns)]
        for instance in sorted(set(instances), key=natural_order)
    ]
    return Table(["instance", *columns], [""] * (1 + len(columns)), rows)


def _cell(runs: list[Record]) -> float | str | None:
    objectives = [run["objective"] for run in runs if solved(run)]
    if len(objectives) == len(runs):
        return mean(objectives)
    if objectives:
        return f"{_text(mean(objectives), '')} ({len(objectives)} of {len(runs)})"
    return ", ".join(sorted({run["status"].replace("_", " ") for run in runs}))
