"""Figures, drawn without pyplot so that they need no display and leave a notebook's state alone."""
