"""What the commands share: the study of one top event, how it is solved, its cut sets and SPOFs."""
