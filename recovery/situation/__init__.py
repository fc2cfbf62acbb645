"""The day so far: the present, what has been reported and decided, and the plan that was issued."""
