"""The exact steps of `auto`: a lower bound and large neighbourhoods, by the learning solver."""
