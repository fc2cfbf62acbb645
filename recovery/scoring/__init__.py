"""Scoring runs: instances, entrants and seeds, judged by the checkers and ranked."""
