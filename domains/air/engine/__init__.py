"""The compiled search over rotations and bookings."""
