"""What the figures share: their size, each method's line, and names that stay text."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

MEASURE_NAMES = {
    "par": "time to a proof",
    "primal_gap": "primal gap",
    "dual_gap": "dual gap",
    "time_to_target": "time to the target",
}
_LINE_STYLES = ("-", "--", "-.", ":")


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain figure only once pyplot is loaded."""
        image = io.BytesIO()
        self.savefig(image, format="png", bbox_inches="tight")
        return image.getvalue()


def canvas(width: float = 5.4, height: float = 3.4, panels: int = 1) -> tuple[Figure, list[Axes]]:
    figure = NotebookFigure(figsize=(width, height))
    row = list(figure.subplots(1, panels, squeeze=False, sharey=True)[0])
    for axes in row:
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, row


def plain_ticks(axis: Axis) -> None:
    """For a logarithmic axis with its final limits: 0.1 and 20 read better than powers, and draw faster."""
    low, high = axis.get_view_interval()
    steps = (1.0, 2.0, 5.0) if high < 300 * low else (1.0,)
    axis.set_major_locator(MaxNLocator(5) if high < 4 * low else LogLocator(subs=steps, numticks=9))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def style(index: int) -> dict[str, Any]:
    """The line of the method at this place in the dataset. Dashes let lines that coincide show through."""
    return {"color": f"C{index % 10}", "linestyle": _LINE_STYLES[(index + index // 20) % 4], "linewidth": 1.6}


def legend(axes: Axes, lines: Mapping[str, Line2D]) -> None:
    if not lines:
        axes.text(0.5, 0.5, "no run has such a result", transform=axes.transAxes, ha="center")
        return
    names = [textwrap.fill(name, 36) for name in lines]
    box = axes.legend(
        list(lines.values()), names, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9
    )
    for text in box.get_texts():
        text.set_parse_math(False)
