"""Write DIR/report/index.html, with its tables and figures beside it."""

import argparse
from pathlib import Path

from analysis.report import write_report
from orchestrate import console
from orchestrate.errors import SweepStopped


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a results folder")


def run(arguments: argparse.Namespace) -> int:
    try:
        page = write_report(arguments.folder.expanduser())
    except OSError as error:
        raise SweepStopped(f"Cannot write the report in {arguments.folder}: {error.strerror}.") from error
    console.say(f"The report is {page}")
    return 0
