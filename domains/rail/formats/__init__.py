"""Files to operation graphs, and plans back to files."""
