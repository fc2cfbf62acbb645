"""Finding crews for flights: quickly for a first plan, and exactly in the crew step."""
