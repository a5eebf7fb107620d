"""The minimum-degree spanning tree problem with fixed centrals and leaves."""
