"""Small random models as ``.ft`` text, which between them use every law and construct."""

import re

PARAMETERS = {"l": "2e-5/h", "span": "900h", "p": "0.04", "k": "1.5"}

# <kind> stands for a value of that kind, written in one of many ways.
LAWS = [
    "probability=<share>",
    "availability=1 - <share>",
    "probability=<share> mttr=<short>",
    "availability=1 - <share> mttr=<short>",
    "guarantee=1 - <share>",
    "guarantee=1 - <share> theta=2 + <plain> mttr=<short>",
    "rate=<rate>",
    "mttf=<long> age=<short>",
    "mtbf=<long> mttr=<short>",
    "life=exponential(rate=<rate>) age=<short>",
    "life=exponential(mean=<long>) mttr=<short>",
    "life=weibull(shape=<plain>, scale=<long>) age=<short>",
    "life=weibull(shape=2, scale=<long>, shift=<short>)",
    "rate=<rate> test_interval=<short>",
    "mttf=<long> test_interval=<short> first_test=<short> mttr=<short>/9",
    "rate=<rate> diagnostic_coverage=5 * <share> mttr=<short>",
    "rate=<rate> test_interval=<short> test_coverage=1 - <share>",
    "mttf=<long> diagnostic_coverage=<share> test_interval=2000h test_coverage=70% mttr=<short>",
    "rate=<rate> diagnostic_coverage=100% test_interval=2000h mttr=8h",
    "rate=<rate> test_interval=2000h first_test=(300h, span)",
    "rate=<rate> test_interval=2000h first_test=(500h, 1500h) mttr=<short> test_coverage=90%",
    "probability=<share> * time()/2y",
    "probability=periodic_test(<rate> * 1h, 2000, 700, time()/1h)",
]
# Those that only the language itself can express.
OWN_LAWS = [
    "rate=<rate> repair=exponential(rate=1/<short>)",
    "availability=1 - <share> repair=<short>",
    "guarantee=1 - <share> repair=uniform(low=1h, high=<short>)",
    "life=weibull(shape=<plain>, scale=<long>) mttr=<short>",
    "life=erlang(phases=2, rate=<rate>) repair=lognormal(median=<short>, error_factor=2)",
    "life=gamma(shape=<plain>, scale=<long>)",
    "rate=<rate> test_interval=2000h first_test=(300h, 700h) mttr=<short>",
    "{\n mode x probability=<share>\n mode y availability=1 - <share>\n}",
    "{\n mode x life=exponential(rate=<rate>)\n mode y mttf=<long>\n}",
    "{\n mode x life=weibull(shape=2, scale=<long>)\n mode y rate=<rate>\n}",
    "{\n mode x rate=<rate> mttr=<short>\n mode y probability=<share> mttr=<short>\n}",
]
_SIZES = {
    "share": ("3%", "p"),
    "rate": ("3e-5/h", "l"),
    "short": ("700h", "span"),
    "long": ("4y", "1/l"),
    "plain": ("1.2", "k"),
}
_FACTORS = [
    "uniform(0.2, 1.8)",
    "lognormal(mean=1, sigma=uniform(0.05, 0.4))",
    "lognormal(median=1, error_factor=1.6)",
    "(0.3 + beta(1, 1))",
    "histogram(bounds=(0.3, 1, 2), weights=(2, 1))",
    "(0.5 + and(uniform(1, 2)) / 2)",
    "shared",
]
_LOGIC = [
    "a & (b | c)",
    "atleast(2, a, b, c)",
    "(a & b) | (c & on)",
    "need(2, a, b, c) | (a & c)",
    "(a & ~b) | xor(b, c)",
    "disconnected(net, s, e)\nnetwork net {\n junction s, m, e\n s -- m via a\n m -- e via b\n"
    " s -> e via c\n}",
]
_GROUPS = ["beta=<share>", "mgl=(<share>)", "alpha=(0.9, <share>)", "phi=(0.9, 0.1)"]


def filled(rng, text, uncertain):
    def value(match):
        size = rng.choice(_SIZES[match[1]])
        drawn = rng.random() < uncertain
        return f"({size} * {rng.choice(_FACTORS)})" if drawn else f"({size})"

    return re.sub(r"<(\w+)>", value, text)


def header(uncertain):
    lines = [f"param {name} = {value}" for name, value in PARAMETERS.items()]
    return "\n".join([*lines, "param shared = " + ("uniform(0.3, 1.7)" if uncertain else "1"), ""])


def random_model(rng):
    uncertain = rng.choice([0, 0.6, 0.6])
    laws = LAWS + OWN_LAWS * (rng.random() < 0.2)
    twins, single = rng.choice(laws), rng.choice(laws)
    logic, events = rng.choice(_LOGIC), f"event a, b {twins}"
    if rng.random() < 0.1:
        logic = "standby(a, b, takeover=<short>) | c"
    if rng.random() < 0.05 and "{" not in single:
        single += " depends_on=a"
    if rng.random() < 0.5 and not re.search("repair|gamma|weibull.*mttr|time", twins):
        group = rng.choice(_GROUPS)
        if "diagnostic" in twins:
            group = "beta=<share> beta_detected=<share>"
        if "test_interval=2000h" in twins and "first_test" not in twins:
            twins = filled(rng, twins, uncertain)
            events = f"event a {twins}\nevent b {twins} first_test=1000h"
        events += f"\nccf g members=(a, b) {group}"
    lines = [
        f"top t = {logic}",
        "house on = true",
        events,
        f"event c {single}",
        f"mission {rng.choice(['1y', '5100h', '7 * span'])}",
        "" if uncertain else rng.choice(["", "measure mean", "measure peak"]),
    ]
    return header(uncertain) + filled(rng, "\n".join(lines), uncertain)
