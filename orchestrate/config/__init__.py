"""From Hydra's command line to plain dictionaries."""
