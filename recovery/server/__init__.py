"""`recover serve`: the HTTP API and the control desk's page."""
