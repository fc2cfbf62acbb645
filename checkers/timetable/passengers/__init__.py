"""What a plan costs its passengers, written from `docs/passengers.md` alone."""
