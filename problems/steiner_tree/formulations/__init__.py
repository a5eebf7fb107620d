"""The published integer models, unreduced; start at `named`."""
