"""Initiators and event trees, and the phases and substitutions of plant models."""
