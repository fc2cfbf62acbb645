"""An airline's day, typed and frozen: the schedule, its prices, incidents, pins and a plan."""
