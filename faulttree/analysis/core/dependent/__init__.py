"""Exact figures for models with order and dependence."""
