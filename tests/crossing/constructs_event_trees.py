"""Event trees. Initiators have tests of their own, since their tops have no probability."""

from crossing_laws import repairable
from crossing_oracle import Construct

CONSTRUCTS = [
    Construct(
        "end state",
        "event_tree layers from a {\nheld: ~b -> safe\nlost: b -> x\n}\n"
        "event a rate=9e-3/h mttr=80h\nevent b rate=4e-3/h mttr=150h\nevent idle frequency=1/y",
        {"a": repairable(9e-3, 80), "b": repairable(4e-3, 150)},
        lambda e: e["a"] and e["b"],
    ),
]
