"""The capacitated minimum arborescence problem, `cmap`."""
