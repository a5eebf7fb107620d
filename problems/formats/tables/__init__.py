"""CSV files: edge lists, point lists and tables of vertex attributes."""
