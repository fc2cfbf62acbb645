"""The RAS 2012 movement planner's instances, and its XML plans."""
