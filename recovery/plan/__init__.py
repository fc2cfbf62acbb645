"""How a plan departs from the original, and what that costs."""
