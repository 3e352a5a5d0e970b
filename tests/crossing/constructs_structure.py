"""Lists, indexed names and components."""

from crossing_laws import repairable
from crossing_oracle import Construct

CONSTRUCTS = [
    Construct(
        "indexed",
        "list sides = (a, b)\nparam n = 2\nevent e[sides, 1..n] rate=2e-3/h mttr=80h\n"
        "gate x = need(n + 1, e[*]) | parallel(e[a, 1], r)",
        {f"e[{side},{i}]": repairable(2e-3, 80) for side in "ab" for i in (1, 2)},
        lambda e: sum(e[n] for n in e if n[:2] == "e[") >= 2 or (e["e[a,1]"] and e["r"]),
    ),
    Construct(
        "component",
        "component unit(supply, fix) {\nevent own rate=2e-3/h mttr=fix\nfails = own | supply\n}\n"
        "gate u = unit(a & r, 80h)\ngate v = unit(a, fix=60h)\ngate x = u & v\n"
        "event a rate=1e-3/h mttr=150h",
        {"u.own": repairable(2e-3, 80), "v.own": repairable(2e-3, 60), "a": repairable(1e-3, 150)},
        lambda e: (e["u.own"] or (e["a"] and e["r"])) and (e["v.own"] or e["a"]),
    ),
]
