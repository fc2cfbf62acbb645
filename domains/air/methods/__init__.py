"""The ways to recover an airline's plan."""
