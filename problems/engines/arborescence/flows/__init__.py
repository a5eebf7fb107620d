"""Branch-and-bound for Steiner arborescences, on a flow relaxation that needs no LP solver."""
