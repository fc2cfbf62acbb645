"""GTFS-Realtime TripUpdates, read as flags and written from a plan.

`reading` leads from `messages` to flags: `additions` finds each update's train by `matching`, or
makes one from `schedules`; `forecasts` says how it runs; and the `ledger` counts what is left out.
`writing` goes the other way. Both see trains as `trips`, and share the plan that is `carried`.
"""
