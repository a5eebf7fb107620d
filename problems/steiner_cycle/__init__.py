"""The Steiner cycle problem, of which the travelling salesman problem is a special case."""
