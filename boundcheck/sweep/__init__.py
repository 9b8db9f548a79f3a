"""Many attacks over a grid of parameters, on local cores or a Dask cluster, resumable at any moment."""
