"""The domain plugins that ship with the core."""
