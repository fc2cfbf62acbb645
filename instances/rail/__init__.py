"""Generated rail examples."""
