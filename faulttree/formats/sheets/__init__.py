"""Fault trees kept in a spreadsheet."""
