"""The parts of ``formula``; its function is in ``formula.py``."""
