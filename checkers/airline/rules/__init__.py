"""The rules of an airline's plan. Each module yields the violations of its own."""
