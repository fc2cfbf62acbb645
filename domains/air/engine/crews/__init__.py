"""Crews in the search: their rules, their rosters, and the repairs that follow a move."""
