"""Other incidents for a railway, to learn from."""
