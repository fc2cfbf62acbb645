"""Scoring runs: many instances, each in a process of its own, judged from the files."""
