"""The parts of ``analyze``; its function is in ``analyze.py``."""
