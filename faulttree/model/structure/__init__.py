"""Repeated structure: lists, indexed names and components, and their expansion."""
