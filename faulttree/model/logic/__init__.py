"""How failures combine: formulas, circuits, networks and groups."""
