"""Bettinelli, Santini and Vigo: trains scheduled one by one, in an order that is shaken."""
