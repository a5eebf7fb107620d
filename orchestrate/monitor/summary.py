"""What is printed when the work is over."""

from collections.abc import Sequence
from pathlib import Path

from analysis.records import Record, read_records
from analysis.summary import contradictions, summarise
from orchestrate import console
from orchestrate.console import counted, number
from orchestrate.monitor.tables import Table, print_table

_CONTRADICTIONS_SHOWN = 20
_EDGES_SHOWN = 60


def print_summary(records: Sequence[Record]) -> None:
    def percent(fraction: float | None) -> str:
        return "-" if fraction is None else f"{fraction:.2%}"

    figures = (
        "runs",
        "optimal",
        "feasible",
        "infeasible",
        "failed",
        "at limit",
        "best",
        "excess",
        "gap",
        "seconds",
    )
    rows = [
        [
            row.method,
            *map(
                str,
                (row.runs, row.optimal, row.feasible, row.infeasible, row.failed, row.time_limits, row.best),
            ),
            percent(row.mean_excess),
            percent(row.mean_gap),
            f"{row.mean_time:.3f}",
        ]
        for row in summarise(records)
    ]
    print_table(Table("", ("method", *figures), figures, rows))
    console.say()


def print_answer(folder: Path, record: Record) -> None:
    console.say(
        f"{record['problem']} on {record['instance']} with {record['algorithm']}, seed {record['seed']}"
    )
    fields = {
        "status": record["status"] + ("" if record["reason"] == "finished" else f" ({record['reason']})"),
        "objective": number(record.get("objective")),
        "bound": number(record.get("bound")),
        "time": f"{record.get('time') or 0:.3f} s",
        "solution": _solution_text(folder, record["key"]),
        "error": record.get("error"),
        "output": record.get("log") and folder / record["log"],
    }
    for name, value in fields.items():
        if value:
            console.say(f"  {name:<10} {value}")


def print_contradictions(records: Sequence[Record]) -> None:
    sentences = contradictions(records)
    if sentences:
        heading = f"CONTRADICTION on {counted(len(sentences), 'instance')}: one of these methods is wrong."
        console.say(heading, style="bold white on red")
    for sentence in sentences[:_CONTRADICTIONS_SHOWN]:
        console.say(f"  !! {sentence}", style="bold red")


def _solution_text(folder: Path, key: str) -> str | None:
    edges = read_records(folder, drop=("trace",), only=key)[key].get("solution")
    if edges is None:
        return None
    shown = " ".join(f"{u}-{v}" for u, v in edges[:_EDGES_SHOWN])
    return f"{counted(len(edges), 'edge')}{':' * bool(edges)} {shown}{' ...' * (len(edges) > _EDGES_SHOWN)}"
