"""The report: one offline page, with its tables and figure beside it."""

import io
from pathlib import Path

import jinja2

from analysis.files import replace_files, to_csv, to_latex
from analysis.labels import instance_labels, method_labels, natural_order
from analysis.plots import cactus
from analysis.records import read_results
from analysis.summary import contradictions, summarise
from analysis.tables import instance_table, method_table

_FAILURES_SHOWN = 200
_FIGURE_FORMATS = ("svg", "pdf")


def write_report(folder: Path) -> Path:
    """Write `folder`/report and return the path of its page."""
    records = read_results([folder])
    instances, methods = instance_labels(records), method_labels(records)
    summaries = summarise(records)
    tables = {
        "methods": method_table(summaries),
        "instances": instance_table(records, instances, methods),
    }
    files = {}
    for name, table in tables.items():
        files[f"{name}.csv"] = to_csv(table.header, table.rows)
        files[f"{name}.tex"] = to_latex(table.header, table.texts())
    if figure := cactus(records, methods):
        for suffix in _FIGURE_FORMATS:
            image = io.BytesIO()
            figure.savefig(image, format=suffix, bbox_inches="tight")
            files[f"cactus.{suffix}"] = image.getvalue()

    failures = [run for run in zip(instances, methods, records, strict=True) if run[2]["status"] == "failed"]
    failures.sort(key=lambda run: (natural_order(run[0]), natural_order(run[1]), run[2]["seed"]))
    page = _template().render(
        title=folder.resolve().name,
        runs=len(records),
        unequal=len(set(zip(instances, methods, strict=True))) < len(set(instances)) * len(summaries),
        contradictions=contradictions(records),
        tables=tables,
        has_figure=figure is not None,
        failures=failures[:_FAILURES_SHOWN],
        failed=len(failures),
    )
    files["index.html"] = page.encode(errors="backslashreplace")

    report = folder / "report"
    report.mkdir(exist_ok=True)
    replace_files({report / name: content for name, content in files.items()})
    if figure is None:  # an older report's figure would no longer be true
        for suffix in _FIGURE_FORMATS:
            (report / f"cactus.{suffix}").unlink(missing_ok=True)
    return report / "index.html"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")
