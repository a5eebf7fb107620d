"""From runs to tasks, over Dask, and back to records."""
