"""Local search over the trees on the centrals."""
