"""An airline's own schedule and its plans, as tables with headings."""
