"""Statements, logic, networks, groups and dependence."""

from crossing_laws import constant, device, proof_tested, repairable
from crossing_oracle import Construct

ABC = {"a": repairable(2e-3, 80), "b": repairable(3e-3, 60), "c": repairable(1e-3, 150)}
LINES = {
    "a": "event a rate=2e-3/h mttr=80h",
    "b": "event b rate=3e-3/h mttr=60h",
    "c": "event c rate=1e-3/h mttr=150h",
}
NEGATED = {"refused": {"frequency": "negat|repair can", "cutsets": None}}


def logic(name, text, fails, **more):
    text = "\n".join([text, *LINES.values()])
    return Construct(name, text, ABC, lambda e: fails(e["a"], e["b"], e["c"], e["r"]), **more)


def group(name, factors, shares, law="rate=2e-3/h mttr=80h", part=None):
    """Two of three members must fail. ``shares`` are those of a cause of one, two and three."""
    part = part or (lambda share: repairable(2e-3 * share, 80))
    causes = [c for c in ("a", "b", "c", "ab", "ac", "bc", "abc") if shares[len(c) - 1]]
    names = {cause: f"g[{','.join(cause)}]" for cause in causes}
    return Construct(
        name,
        f"gate x = atleast(2, a, b, c)\nevent a, b, c {law}\nccf g members=(a, b, c) {factors}",
        {names[cause]: part(shares[len(cause) - 1]) for cause in causes},
        lambda e: len({member for cause in causes if e[names[cause]] for member in cause}) >= 2,
    )


def pair(name, text, a, b, both):
    events = {"g[a]": a, "g[b]": b, "g[a,b]": both}
    text = f"gate x = a & b\n{text}"
    return Construct(name, text, events, lambda e: e["g[a,b]"] or (e["g[a]"] and e["g[b]"]))


CONSTRUCTS = [
    logic("and-or", 'gate x "Label" = a & (b | r) | c', lambda a, b, c, r: (a and (b or r)) or c),
    logic("not", "gate x = a & ~b | c", lambda a, b, c, r: (a and not b) or c, **NEGATED),
    logic("xor", "gate x = xor(a, b, c)", lambda a, b, c, r: a ^ b ^ c, **NEGATED),
    logic("atleast", "gate x = atleast(3, a, b, c, r)", lambda *e: sum(e) >= 3),
    logic("need", "gate x = need(3, a, b, c, r)", lambda *e: sum(e) >= 2),
    logic("blocks", "gate x = series(a, parallel(b, c))", lambda a, b, c, r: a or (b and c)),
    logic(
        "house",
        "house on = true\nhouse off = false\ngate x = on & a & true | off & b | b & c | false",
        lambda a, b, c, r: a or (b and c),
    ),
    logic(
        "network",
        "gate x = disconnected(n, i, o)\nnetwork n {\n"
        "i -- c via a\nc -> o\ni -- o via b & r\no -> c\njunction i, o\n}",
        lambda a, b, c, r: (a or c) and b and r,
    ),
    Construct(
        "include",
        'include "part.ft"',
        {"x": ABC["a"]},
        files={"part.ft": "event x rate=2e-3/h mttr=80h\n"},
    ),
    Construct(
        "measure",
        "measure mean\nevent x rate=1e-3/h test_interval=450h",
        {"x": proof_tested(1e-3, (450, 900))},
        measure="mean",
    ),
    Construct(
        "requests",
        "requests every=2min service=3s\nevent x rate=2e-3/h mttr=80h",
        {"x": ABC["a"]},
    ),
    group("beta", "beta=0.2", (0.8, 0, 0.2)),
    group("mgl", "mgl=(0.2, 0.3)", (0.8, 0.07, 0.06), "probability=0.2", lambda f: constant(f / 5)),
    group("alpha", "alpha=(0.8, 0.2)", (0.8 / 1.2, 0.2 / 1.2, 0)),
    group("phi", "phi=(0.7, 0.1, 0.2)", (0.7, 0.1, 0.2)),
    pair(
        "staggered",
        "event a rate=1e-3/h test_interval=400h\n"
        "event b rate=1e-3/h test_interval=400h first_test=150h\n"
        "ccf g members=(a, b) beta=0.2",
        proof_tested(8e-4, (400, 800)),
        proof_tested(8e-4, (150, 550, 950)),
        proof_tested(2e-4, (150, 400, 550, 800, 950)),
    ),
    pair(
        "beta_detected",
        "event a, b rate=2e-3/h diagnostic_coverage=0.5 test_interval=450h test_coverage=0.7"
        " mttr=30h\nccf g members=(a, b) beta=0.2 beta_detected=0.1",
        *[device(9e-4, 8e-4, 0.7, (450, 900), 30)] * 2,
        device(1e-4, 2e-4, 0.7, (450, 900), 30),
    ),
]
