"""Exact solving on the operation graph: groups of trains, and conflicts as they occur."""
