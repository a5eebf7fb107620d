"""The algorithms `lp` and `mip` over named formulations; start at `solver`."""
