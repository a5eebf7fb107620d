"""Relax-and-cut (Lucena 2005) for a `relaxation.Relaxation`; start at `solver`."""
