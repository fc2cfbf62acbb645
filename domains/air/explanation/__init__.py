"""An air plan in words: what to do, why, and what could be decided otherwise."""
