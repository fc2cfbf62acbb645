"""Reading the tables of crews, their rosters, their history and their rules."""
