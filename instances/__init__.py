"""Small generated examples, one folder per domain."""
