"""Our airline format, as docs/airline-format.md describes it."""
