"""The Steiner arborescence problem: the cheapest arcs by which a root reaches every terminal."""
