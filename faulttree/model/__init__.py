"""Events, gates, values and laws: immutable, with no input or output."""
