"""The parts of ``importance``; its function is in ``importance.py``."""
