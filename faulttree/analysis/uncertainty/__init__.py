"""The parts of ``uncertainty``; its function is in ``uncertainty.py``."""
