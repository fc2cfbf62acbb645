"""Mixed-integer programs of any domain: as arrays, from Pyomo, to HiGHS and to files."""
