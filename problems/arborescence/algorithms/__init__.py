"""The algorithms of map and pcstp, one a module."""
