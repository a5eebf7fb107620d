"""The capacitated minimum spanning tree problem."""
