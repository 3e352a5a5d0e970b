"""The ``.ft`` language."""
