"""Before a plan is written, each change that can be undone at no greater cost is undone."""
