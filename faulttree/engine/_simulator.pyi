from collections.abc import Callable

from faulttree.engine.batch import Array
from faulttree.engine.landscape import Landscape, Window

HISTOGRAM_BINS: int
HISTOGRAM_BINS_PER_DECADE: int

class Simulator:
    def __init__(self, landscape: Landscape) -> None: ...
    def run(
        self, seed: int, first: int, count: int, window: Window, check: Callable[[], None]
    ) -> tuple[Array, Array, Array]: ...
