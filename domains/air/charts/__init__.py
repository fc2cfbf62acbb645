"""The charts of an air plan, for its page."""
