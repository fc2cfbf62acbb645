"""The operation graph, which every rail format compiles to and every method solves."""
