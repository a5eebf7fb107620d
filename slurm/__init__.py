"""Submission scripts."""
