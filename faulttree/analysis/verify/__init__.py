"""The parts of ``verify``; its function is in ``verify.py``."""
