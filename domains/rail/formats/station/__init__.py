"""In-station dispatching, from MiniZinc data files."""
