"""Changing the service: which stretches of the trains run, and which vehicle works each."""
