"""Markov chains for the groups of events that depend on each other."""
