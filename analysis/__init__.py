"""From stored records to datasets, tables and reports. Nothing here solves anything.

The names in ``__all__`` are public and stay stable. Every submodule is private.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.records import read_results

if TYPE_CHECKING:
    import xarray

__all__ = ["load"]


def load(*folders: str | os.PathLike[str]) -> "xarray.Dataset":
    """The runs of one or more results folders, along the dimensions instance, method and seed.

    It reads the journals, so it also works while a sweep runs. The newest record of a run counts.
    Select a method with ``data.sel({"method": "exact"})``: xarray takes ``sel(method=...)`` as an option.
    """
    from analysis.dataset import to_dataset  # xarray is slow to import, and the command line does not need it

    return to_dataset(read_results([Path(folder).expanduser() for folder in folders]))
