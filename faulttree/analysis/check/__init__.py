"""The parts of ``check``; its function is in ``check.py``."""
