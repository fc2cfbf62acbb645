"""A MILP neighbourhood: the best plan that can be put together from the parts of several."""
