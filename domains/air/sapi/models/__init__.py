"""The default models. `python -m benchmarks.fit_sapi` makes them."""
