"""Undirected networks with terminals, and the shortest-path trees that join them."""
