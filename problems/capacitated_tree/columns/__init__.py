"""The set-partitioning relaxation, whose columns are branches off the root."""
