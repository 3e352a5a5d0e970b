"""The parts of ``simulate``; its function is in ``simulate.py``."""
