"""Method `milp`: the integrated flight, aircraft and passenger model of Acuña-Agost's thesis."""
