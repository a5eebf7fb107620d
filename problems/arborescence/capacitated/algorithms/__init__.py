"""The algorithms of cmap, one a module."""
