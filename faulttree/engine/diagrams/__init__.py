"""From a circuit to decision diagrams: simplify, find modules, order variables, compile."""
