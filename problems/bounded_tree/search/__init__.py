"""Heuristics on the levels of vertices. `searcher.TreeSearch` is the way in."""
