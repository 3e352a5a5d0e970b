"""Whether two events have the same data."""

import pytest

import faulttree
from faulttree.model.model import contents_of
from faulttree.model.values.sameness import same_data

PARAMETERS = """
param q = lognormal(mean=1e-3, error_factor=3)
param twin = lognormal(mean=1e-3, error_factor=3)
param half = q/2
param late = gt(time(), 5y)
"""


@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        ("probability=0.001", "availability=99.9%", True),
        ("mttf=1y", "rate=1/y", True),
        ("mttf=1y mttr=60min", "life=exponential(mean=365d) repair=exponential(rate=1/h)", True),
        ("mttf=1y mttr=1h", "mttf=1y repair=1h", False),
        ("probability=0.001", "probability=0.0010000001", False),
        ("availability=0.999999999999999", "availability=0.9999999999999999", False),
        ("guarantee=99%", "guarantee=99% theta=16", True),
        ("guarantee=99%", "probability=0.01/log(16)", False),
        ("probability=q", "availability=1 - half - half", True),
        ("rate=q/1h mttr=2h", "mttr=120min mttf=1h/q", True),
        ("probability=q*twin", "probability=twin*q", True),
        ("probability=q", "probability=twin", False),
        ("probability=q", "probability=0.001", False),
        ("probability=q", "probability=0.1*q + 0.0009", False),
        ("probability=q", "probability=lognormal(mean=1e-3, error_factor=3)", False),
        ("probability=q", "probability=min(q, 0.5)", None),
        ("probability=uniform(0, 0.2)", "probability=2*uniform(0, 0.1)", True),
        ("probability=uniform(0, 0.2)", "probability=uniform(0, 0.1) + uniform(0, 0.1)", None),
        ("probability=uniform(0.2, 0.3)", "probability=uniform(0, 0.5)", False),
        ("probability=0.5 mttr=uniform(1h, 3h)", "mttf=2h mttr=uniform(1h, 3h)", None),
        ("life=weibull(2, 1h/q)", "life=weibull(scale=1h/q, shape=2)", True),
        ("life=weibull(2, 1h/q)", "life=weibull(2, 1h/twin)", False),
        ("probability=ite(late, 0.01, 0)", "probability=ite(lt(1825d, time()), 1%, 0)", True),
        ("probability=ite(late, 0.01, 0)", "probability=ite(late, 0.5, 0)", False),
        ("probability=ite(late, 0.01, 0)", "probability=ite(gt(time(), 43801h), 0.01, 0)", False),
        ("probability=ite(late, 0.01, 0)", "probability=ite(geq(time(), 5y), 0.01, 0)", None),
        ("probability=ite(late, q, 0)", "probability=ite(late, twin, 0)", None),
        ("probability=1 - exp(-time()/1y)", "availability=exp(-(1/y)*time())", True),
        ("probability=1 - exp(-time()/1y)", "probability=-expm1(-time()/1y)", True),
        ("probability=sin(time()/1y)**2", "probability=1 - cos(time()/1y)**2", None),
        (
            "{\nmode x mttf=1y mttr=1h\nmode y rate=q/1h mttr=2h\n}",
            "{\nmode u mttf=1h/q mttr=2h\nmode v rate=1/y mttr=1h\n}",
            True,
        ),
    ],
)
def test_same_data(a, b, same):
    own = contents_of(faulttree.parse(f"top t = a & b\nevent a {a}\nevent b {b}{PARAMETERS}"))
    one, other = own.declared.events["a"], own.declared.events["b"]
    assert same_data(one, other, own.scope) is same
    assert same_data(other, one, own.scope) is same


def test_a_long_chain_of_parameters_that_doubles_at_each_step():
    chain = "".join(f"param p{n + 1} = max(p{n}, p{n}*p{n})\n" for n in range(1500))
    text = f"param p0 = uniform(0, 1)\n{chain}event a probability=p1500\nevent b probability=p1500"
    own = contents_of(faulttree.parse(f"top t = a & b\n{text}"))
    assert same_data(own.declared.events["a"], own.declared.events["b"], own.scope)
