"""The charts of a rail plan, for its page."""
