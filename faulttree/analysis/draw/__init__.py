"""``draw``: what a drawing shows."""
