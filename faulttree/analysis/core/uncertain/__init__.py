"""Failure laws for many outcomes of the uncertain values at once."""
