"""Compiled graph kernels that know nothing of any problem."""
