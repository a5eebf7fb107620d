"""Cheap arborescences of limited total demand in a dense digraph: `heuristic` and `search`."""
