"""A compiled solver that learns clauses over bounds, and meets the trains' conflicts as it goes.

This is lazy clause generation. A deadlock shows as a cycle of edges, and not by times that creep to
the horizon. Branching on the groups' totals, and leaving cold trains' deadlines unpropagated, were
tried and gained nothing.
"""
