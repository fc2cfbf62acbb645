"""Generated air examples."""
