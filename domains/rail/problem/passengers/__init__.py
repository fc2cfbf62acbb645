"""Passengers: their journeys, the buses that they may take, and what their time is worth."""
