"""The loops over decision-diagram nodes.

The parts in ``loops/`` compile as one unit, so that the C compiler can inline across them.
``kernel.pyi`` describes what Python sees. Functions that recurse go as deep as there are
variables: call them through ``threads.run_deep``.
"""

include "loops/memory.pxi"
include "loops/table.pxi"
include "loops/bdd/bdd.pxi"
include "loops/bdd/frontier.pxi"
include "loops/bdd/builder.pxi"
include "loops/bdd/diagram.pxi"
include "loops/zdd/zdd.pxi"
include "loops/zdd/family.pxi"
include "loops/zdd/listing.pxi"
include "loops/bdd/sensitivity.pxi"
include "loops/zdd/coverage.pxi"
include "loops/bdd/bounding.pxi"
include "loops/bdd/weighing.pxi"
include "loops/bdd/truncating.pxi"
include "loops/zdd/products.pxi"
include "loops/bdd/batch.pxi"
include "loops/bdd/gradient.pxi"
