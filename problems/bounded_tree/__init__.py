"""Spanning trees with a limit on their depth (hcmst) or their diameter (bdmst)."""
