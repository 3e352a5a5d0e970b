"""The loops over decision-diagram nodes.

The parts in ``kernel/`` compile as one unit, so that the C compiler can inline across them.
``_kernel.pyi`` describes what Python sees. Functions that recurse go as deep as there are
variables: call them through ``threads.run_deep``.
"""

include "kernel/memory.pxi"
include "kernel/table.pxi"
include "kernel/bdd.pxi"
include "kernel/frontier.pxi"
include "kernel/builder.pxi"
include "kernel/diagram.pxi"
include "kernel/zdd.pxi"
include "kernel/family.pxi"
include "kernel/listing.pxi"
include "kernel/sensitivity.pxi"
include "kernel/coverage.pxi"
include "kernel/bounding.pxi"
include "kernel/truncating.pxi"
include "kernel/products.pxi"
include "kernel/batch.pxi"
