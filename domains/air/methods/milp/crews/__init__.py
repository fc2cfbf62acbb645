"""Crews in the integrated model. The thesis has none."""
