"""The parts of ``diff``; its function is in ``diff.py``."""
