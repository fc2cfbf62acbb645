"""Files, flags and feeds as rail instances, and plans back as files."""
