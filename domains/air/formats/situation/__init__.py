"""An airline's incidents, pins and issued plan: from flags and a plan's record to the problem."""
