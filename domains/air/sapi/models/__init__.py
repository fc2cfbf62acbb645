"""The default models. `tools/fit-sapi-models` makes them."""
