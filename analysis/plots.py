"""Figures, drawn without pyplot so that they need no display and leave a notebook's state alone."""

from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.labels import natural_order
from analysis.records import Record

_SHORTEST_TIME = 1e-4  # a logarithmic axis has no zero
_LINE_STYLES = ("-", "--", ":", "-.")


def cactus(records: Sequence[Record], methods: Sequence[str]) -> Figure | None:
    """How many runs of each method end with a proof within a given time; None if no run does."""
    times = defaultdict(list)
    for method, record in zip(methods, records, strict=True):
        if record["status"] in ("optimal", "infeasible") and record.get("time") is not None:
            times[method].append(max(record["time"], _SHORTEST_TIME))
    if not times:
        return None
    figure = Figure(figsize=(6.5, 4))
    axes = figure.subplots()
    end = 1.5 * max(map(max, times.values()))
    names = sorted(times, key=natural_order)
    lines = []
    for index, name in enumerate(names):
        steps = sorted(times[name])
        counts = [*range(len(steps) + 1), len(steps)]
        style = _LINE_STYLES[index // 10 % len(_LINE_STYLES)]  # the colours repeat after ten
        lines += axes.step([steps[0], *steps, end], counts, where="post", linestyle=style)
    axes.set(xscale="log", xlabel="time (s)", ylabel="runs that end with a proof", ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    legend = axes.legend(lines, names, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure
