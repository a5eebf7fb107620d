"""Records as an xarray dataset."""

from collections.abc import Sequence

import xarray

from analysis.grid import DIMENSIONS, UNITS, lay_out, tabulate
from analysis.records import Record


def to_dataset(records: Sequence[Record]) -> xarray.Dataset:
    """The dataset that results.nc holds. A cell without a run is NaN or the empty text."""
    grid = lay_out(tabulate(records))
    variables = {
        name: (DIMENSIONS, values, {"units": UNITS[name]} if name in UNITS else {})
        for name, values in grid.variables.items()
    }
    return xarray.Dataset(variables, coords=grid.coordinates)
