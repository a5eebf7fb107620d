"""Starting, joining and keeping up a Dask cluster."""
