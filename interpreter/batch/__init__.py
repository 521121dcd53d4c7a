"""A book of runs, on Dask's distributed scheduler."""
