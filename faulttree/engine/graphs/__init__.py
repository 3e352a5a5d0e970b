"""The loops over the edges of a graph. ``diagrams`` decides what is done with them."""
