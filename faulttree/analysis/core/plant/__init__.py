"""What initiators, event trees, phases and substitutions add to a study."""
