"""Keita, Pellegrini and Rodriguez: RECIFE-MILP, and its Benders decomposition."""
