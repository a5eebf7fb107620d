"""Random instances of map and pcstp."""
