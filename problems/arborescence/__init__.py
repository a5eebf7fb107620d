"""Minimum arborescences that need not span, and prize-collecting Steiner trees, which reduce to them."""
