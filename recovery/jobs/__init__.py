"""Work done elsewhere: in a process under limits, on this machine or on a Dask cluster."""
