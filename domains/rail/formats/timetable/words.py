"""What people call the terms of the cost, the kinds of change and the states of trains."""

WORDS = {
    "final_delay": "delay at the last stop",
    "instability": "changes to the issued plan",
    "retiming": "other time",
    "vehicle_change": "change of vehicle",
    "spare": "spare called out",
    "imbalance": "vehicle out of place at night",
    "line_wait": "standing on the line",
    "passenger_delay": "passengers' delay",
    "with_other_vehicles": "with another vehicle",
    "empty_runs": "running empty",
}
