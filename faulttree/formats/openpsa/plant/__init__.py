"""Open-PSA's event trees, alignments and substitutions."""
