"""A result put into words and tables, for the terminal and for a page."""
