"""The parts of ``fit``; its function is in ``fit.py``."""
