"""Solving in a child process that can be watched and killed."""
