"""The models of `lp` and `mip`; start at `named`."""
