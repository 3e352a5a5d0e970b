"""Numbers as they are written: expressions, units, functions and distributions."""
