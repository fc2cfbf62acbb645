"""Files and flags to the problem, and plans back to files."""
