"""Showing what a sweep is doing and what it found."""
