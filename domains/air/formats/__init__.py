"""From files to the model, and from plans back to files."""
