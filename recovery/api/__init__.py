"""What the commands do, as functions for Python programs. `recovery` has the public names."""
