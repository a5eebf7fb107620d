"""The Steiner tree problem in graphs."""
