"""From configs to validated, keyed runs."""
