"""The Lagrangian relaxation of the degree rows."""
