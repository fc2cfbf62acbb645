"""The air model: what every method works on."""
