"""The store of a graph's gates, and the passes that visit each of its edges."""

include "ints.pxi"
include "store.pxi"
include "passes.pxi"
include "modules.pxi"
include "orders.pxi"
include "overlap.pxi"
include "annealing.pxi"
