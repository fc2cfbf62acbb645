"""Statistical Analysis of Propagation of Incidents, after chapter 7 of Acuña-Agost's thesis."""
