"""The junction format: block sections of track circuits, and the routes of trains over them."""
