"""One module a question. Each reads a model and returns a frozen result."""
