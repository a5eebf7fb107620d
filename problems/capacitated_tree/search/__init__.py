"""Heuristics on partitions of the vertices into branches; start at `searcher`."""
