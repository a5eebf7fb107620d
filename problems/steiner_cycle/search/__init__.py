"""Iterated Lin-Kernighan search with Steiner vertex moves; start at `searcher`."""
