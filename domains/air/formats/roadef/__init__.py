"""The adapter for the ROADEF 2009 challenge. Its files and its rules end here."""
