"""The functions that join formats, analyses and views, which do not know each other."""
