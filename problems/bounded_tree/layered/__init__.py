"""Both problems as Steiner arborescences in a layered graph, and the parts of `exact`."""
