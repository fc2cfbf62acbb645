"""A day of the US Bureau of Transportation Statistics' on-time data, as an airline's tables."""
