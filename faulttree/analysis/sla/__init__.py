"""The parts of ``sla``; its function is in ``sla.py``."""
