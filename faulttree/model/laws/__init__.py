"""How an event fails in time."""
