"""Separation of cuts on the arcs that cross a set of vertices; start at `model`."""
