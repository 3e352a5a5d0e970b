"""The parts of ``compare``; its function is in ``compare.py``."""
