"""The parts of ``explain``; its function is in ``explain.py``."""
