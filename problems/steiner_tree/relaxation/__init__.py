"""Lagrangian bounds: on spanning trees with a hub, and on the multicommodity flow model."""
