"""The algorithms, and the time, memory and threads that they run on."""

from importlib import import_module

try:
    import_module("faulttree.engine.diagrams.kernel")
except ModuleNotFoundError:
    raise ImportError(
        "this copy of faulttree is a clone whose kernel is not compiled; "
        "run 'pip install -e .' in it, or start Python from another folder"
    ) from None
