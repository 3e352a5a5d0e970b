"""The exact probability as a sum over a product of small tables, where no diagram fits."""
