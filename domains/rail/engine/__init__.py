"""The compiled search: a schedule that can be edited and undone, a router and annealing."""
