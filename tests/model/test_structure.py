"""Lists, indexed names, components and --set, against the same models typed out."""

import random

import pytest
from conftest import EXAMPLES, close
from hypothesis import given, settings
from hypothesis import strategies as st

import faulttree
from faulttree import build, common_cause, event, gate, need, parallel

SHOP = EXAMPLES / "shop.ft"


@pytest.mark.parametrize(
    ("per_zone", "value", "sets", "spofs"),
    [(4, 2.045891522e-3, 595, 14), (5, 4.281318960e-4, 7084, 8)],
)
def test_the_shop(per_zone, value, sets, spofs):
    found = faulttree.analyze(faulttree.load(SHOP).set({"per_zone": per_zone}))
    assert (found.probability.value, found.cut_sets.count, len(found.spofs)) == (
        close(value),
        sets,
        spofs,
    )


def random_pair(rng):
    """A model with structure, and the same typed out by this function."""
    zones, n = "abc"[: rng.randint(1, 3)], rng.randint(2, 3)
    k, beta = rng.randint(1, len(zones) * n), rng.choice([0.1, 0.3])
    web = {z: [f"`web[{z},{i}]`" for i in range(1, n + 1)] for z in zones}
    every = [name for z in zones for name in web[z]]
    short = [
        f"list zones = ({', '.join(zones)})\nparam n = {n}\nparam k = {k}",
        "component disk(q) { event head probability=q; fails = head }",
        "component server(site, q) {\n param half = q / 2\n gate d[j in 1..2] = disk(half * j)\n"
        " event board probability=q\n fails = board | site | parallel(d[*])\n}",
        'event az[z in zones] "Zone {z}" probability=0.01\nevent grid probability=0.02',
        "gate web[z in zones, i in 1..n] = server(az[z] & grid, i / 10)",
    ]
    long = ["event grid probability=0.02"]
    for z in zones:
        long.append(f'event `az[{z}]` "Zone {z}" probability=0.01')
        for i in range(1, n + 1):
            own = f"web[{z},{i}]"
            long.append(
                f"gate `{own}` = `{own}.board` | `az[{z}]` & grid"
                f" | `{own}.d[1].head` & `{own}.d[2].head`"
            )
            long.append(f"event `{own}.board` probability={i / 10}")
            long += (f"event `{own}.d[{j}].head` probability={i * j / 20}" for j in (1, 2))
    ring = [f"s{i}" for i in range(n + 1)]
    tops = [
        ("need(k, web[*])", f"need({k}, {', '.join(every)})"),
        ("atleast(n - 1, web[a, *]) & grid", f"atleast({n - 1}, {', '.join(web['a'])}) & grid"),
        ("grid & web[*, n]", " & ".join(["grid", *(web[z][-1] for z in zones)])),
        (
            "series(web[zones, 1].d[*].head)",
            " | ".join(f"`web[{z},1].d[{j}].head`" for z in zones for j in (1, 2)),
        ),
        (
            "disconnected(net, s[0], s[n])\nnetwork net {\n junction s[0..n]\n"
            " s[i in 1..n] -- s[i - 1] via web[a, i]\n s[0] -- s[n] via grid\n}",
            f"disconnected(net, s0, s{n})\nnetwork net {{\n junction {', '.join(ring)}\n"
            + "".join(f" s{i} -- s{i + 1} via {web['a'][i]}\n" for i in range(n))
            + f" s0 -- s{n} via grid\n}}",
        ),
        (
            f"grid | parallel(p[*])\nevent p[1..n] probability=0.1\nccf g members=p[*] beta={beta}",
            "grid | "
            + " & ".join(names := [f"`p[{i}]`" for i in range(1, n + 1)])
            + f"\nevent {', '.join(names)} probability=0.1\n"
            + f"ccf g members=({', '.join(names)}) beta={beta}",
        ),
        (
            "standby(u[*], takeover=1h)\nevent u[1..n] mttf=1y mttr=4h depends_on=az[*]",
            f"standby({', '.join(units := [f'`u[{i}]`' for i in range(1, n + 1)])}, takeover=1h)\n"
            f"event {', '.join(units)} mttf=1y mttr=4h "
            f"depends_on=({', '.join(f'`az[{z}]`' for z in zones)})",
        ),
    ]
    first, second = rng.choice(tops)
    return "\n".join([*short, f"top t = {first}"]), "\n".join([*long, f"top t = {second}"])


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_a_model_is_its_expansion_and_convert_keeps_its_structure(tmp_path_factory, seed):
    short, long = random_pair(random.Random(seed))
    model, typed = faulttree.parse(short), faulttree.parse(long)
    faulttree.convert(model, path := tmp_path_factory.getbasetemp() / "structure.ft")
    assert "component server(site, q)" in path.read_text()
    for own in (model, faulttree.load(path)):
        assert faulttree.diff(own, typed).identical, short
        assert dict(own.labels) == dict(typed.labels)


HEAD = "list zones = (a, b)\nevent e[zones] probability=0.1\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("top t = e[c]", 3, "out of range"),
        ("top t = e[*]", 3, "2 failures, where one"),
        ("param n = 1.5\ntop t = need(n, e[*])", 4, "must be whole"),
        ("top t = need(3, e[*])", 3, "impossible block"),
        ("top t = series(f[*])", 3, "not declared with an index"),
        ("top t = e[z in zone]", 3, "did you mean 'zones'"),
        ("top t = e[a b]", 3, "in the index"),
        ("component c(x) { fails = x }\ntop t = c(e[a], e[b])", 4, "takes 1 argument"),
        ("component c(x) { fails = x }\ntop t = c(e[a]) & e[b]", 4, "whole right side"),
        ("component c() { gate g = c()\nfails = g }\ntop t = c()", 3, "uses itself"),
        (
            "component c(q) {\nevent x probability=q\nfails = x }\ntop t = c(e[a] & e[b])",
            4,
            "in 't'",
        ),
        (
            "component c() {\nevent x mttr=1h\nfails = x }\ntop t = c()",
            4,
            "instance of 'c' at <text>:6",
        ),
        ("component c() {\nfails = y }\ngate t[1..2] = c()", 4, "in 't\\[1\\]'"),
        ("event f[1..5000, 1..5000] probability=0.1", 3, "more than 2,000,000"),
        (
            "component c0() { fails = e[a] }\n"
            + "".join(
                f"component c{i + 1}() {{ gate g[1..9] = c{i}(); fails = series(g[*]) }}\n"
                for i in range(12)
            )
            + "top t = c12()",
            16,
            "more than 2,000,000",
        ),
    ],
)
def test_bad_structure(text, line, words):
    with pytest.raises(faulttree.InputError, match=words) as caught:
        faulttree.parse(HEAD + text)
    assert caught.value.line == line


def test_the_new_words_are_still_names():
    text = (
        "top list = component & in | fails & `a[1]`\n"
        "event component, in, fails, `a[1]` probability=0.1"
    )
    assert faulttree.analyze(faulttree.parse(text)).probability.value == close(0.0199)


def test_an_uncertain_argument_is_one_draw():
    body = "component c(q) { event a, b probability=q; fails = a & b }\n"
    model = faulttree.parse(body + "top t = c(uniform(0, 1))")
    assert faulttree.uncertainty(model, samples=20_000).mean == close(1 / 3, 0.03)


@pytest.mark.parametrize(
    ("settings", "typed"),
    [
        (
            {"zone[a]": "failed"},
            (
                "= az[z] |",
                "= az[z] | down[z] |",
                "house down[a] = true\nhouse down[(b, c)] = false",
            ),
        ),
        ({"cdn": 0.2}, ("cdn guarantee=99.95% mttr=1h", "cdn probability=0.2", "")),
        ({"region.mttr": "2h", "region.rate": "1/y"}, ("mttf=5y mttr=4h", "mttf=1y mttr=2h", "")),
        ({"az[*]": "working"}, ("az[z] | ", "", "")),
        (
            {"web[*].node.mttf": "9d", "per_zone": 5},
            ("1..per_zone] = server(zone[z], 30d", "1..5] = server(zone[z], 9d", ""),
        ),
        (
            {"db[*, *].volume.mttr": "9h"},
            ("volume guarantee=99.9% mttr=2h", "volume guarantee=99.9% mttr=9h", ""),
        ),
    ],
)
def test_set(settings, typed, tmp_path):
    old, new, more = typed
    wanted = faulttree.analyze(faulttree.parse(SHOP.read_text().replace(old, new) + more), time=5)
    at_once = model = faulttree.load(SHOP)
    for name, value in settings.items():
        model = model.set({name: value})
    faulttree.convert(model, tmp_path / "set.ft")
    for own in (model, at_once.set(settings), faulttree.load(tmp_path / "set.ft")):
        assert faulttree.analyze(own, time=5).probability.value == close(wanted.probability.value)


def test_results_speak_of_the_structure(cli):
    text = cli("analyze", SHOP, "--limit", "3").out
    assert text.index("nat[a]  3.16 h a year") < text.index("and 11 more")
    assert "az[a]" not in text.partition("Long-run")[0]
    kinds = faulttree.analyze(faulttree.load(SHOP), limit=None).alike_cut_sets
    assert sum(kind.count for kind in kinds) == 595
    assert next(k.count for k in kinds if k.events == ("web[*].node",) * 4) == 495
    said = " ".join(cli("explain", SHOP, "az[a]").out.split())
    assert "az[a] takes down 4 of the 12; web_tier can spare 3." in said
    assert "through the argument 'site' of server" in said
    assert "if that is a share of time" in cli("analyze", EXAMPLES / "ad_service.ft").out


@pytest.mark.parametrize(
    ("by", "group", "pattern"),
    [
        ("array", "web[*]", "web[*].node"),
        ("component", "database", "db[*].*"),
        ("gate", "web[a,1]", None),
    ],
)
def test_a_group_is_changed_as_a_whole(by, group, pattern):
    model = faulttree.load(SHOP)
    row = next(row for row in faulttree.importance(model, by=by).groups if row.group == group)
    names = [pattern] if pattern else ["web[a,1].node", "az[a]", "nat[a]", "tor[a,*]"]
    before, after = (
        faulttree.analyze(m).probability.value
        for m in (model, model.set(dict.fromkeys(names, "working")))
    )
    assert row.if_working == close(after)
    assert row.downtime_saved_hours_per_year == close((before - after) * 8760, 1e-5)


def test_groups_by_parameter_are_no_sums():
    model = faulttree.parse("param p = 0.1\ntop t = a & b\nevent a, b probability=p")
    (row,) = faulttree.importance(model, by="parameter").groups
    assert (row.group, row.criticality, row.downtime_saved_hours_per_year) == ("p", 1, None)


def test_the_builder_says_what_the_language_does():
    pumps = [event(f"pump[{i}]", rate="lam", mttr="8h") for i in (1, 2, 3)]
    tops = [gate("t", need("k", pumps)), gate("u", parallel(p for p in pumps))]
    group = common_cause("g", pumps, mgl=(0.1, 0.3))
    model = build(tops, {"lam": "1/y", "k": 2}, groups=[group], measure="mean", mission="1y")
    text = """param lam = 1/y\nparam k = 2\nmeasure mean\nmission 1y\ntop t = need(k, pump[*])
        top u = parallel(pump[*])\nevent pump[1..3] rate=lam mttr=8h
        ccf g members=pump[*] mgl=(0.1, 0.3)"""
    typed = faulttree.parse(text)
    assert all(
        faulttree.diff(model.set({"k": 3}), typed.set({"k": 3}), top=t).identical for t in "tu"
    )
    assert (model.parameters["k"], model.laws["pump[1]"]) == ("2", "rate=lam mttr=8h")


def test_instances_with_a_group_inside_are_still_alike():
    model = faulttree.parse("""component host() {
  event psu[1..2] probability=0.01
  ccf psus members=(psu[*]) beta=5%
  fails = parallel(psu[*])
}
gate web[1..30] = host()
top t = need(28, web[*])""")
    assert [group.event_count for group in faulttree.importance(model, by="array").groups] == [
        30,
        60,
    ]
    assert faulttree.analyze(model).alike_cut_sets[0].count == 30 * 29 * 28 // 6
    assert "30 alike" in faulttree.draw(model)
