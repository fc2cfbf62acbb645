"""What a valid plan costs. Each module yields the charges of its own."""
