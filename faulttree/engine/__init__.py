"""From a circuit to decision diagrams: simplify, find modules, order variables, compile."""

from importlib import import_module

try:
    import_module("faulttree.engine._kernel")
except ModuleNotFoundError:
    raise ImportError(
        "this copy of faulttree is a clone whose kernel is not compiled; "
        "run 'pip install -e .' in it, or start Python from another folder"
    ) from None
