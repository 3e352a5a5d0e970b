"""Networks from edge lists, graph files and NetworkX."""
