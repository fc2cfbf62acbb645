"""Validity and cost, straight from the files, with no code shared with the solvers."""
