"""Robust branch-cut-and-price over q-arbs, after Uchoa et al. 2008."""
