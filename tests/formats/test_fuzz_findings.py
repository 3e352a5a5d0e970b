"""Inputs of the kinds with which the fuzzer once got a traceback."""

import pytest
from openpsa_models import TIME, model, tag


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("toplevel a; a lambda=1e-320;", 2),
        ("event a mttf=1e-320h", 2),
        ("event a rate=1/h test_interval=1e-320h", 2),
        ("event a rate=1/h test_interval=1e-17h", 3),
        ("event a { mode x mttf=1e-320h mttr=1h; mode y mttf=1h mttr=1h }", 2),
        ("event a life=weibull(shape=1e-320, scale=1h)", 2),
        (model(tag("periodic-test", 1e17, 0.01, 1000, 10, TIME)), 0),
        (model(tag("periodic-test", 1, 1e-17, 0, 100)), 2),
    ],
    ids=range(8),
)
def test_no_traceback(cli, text, code):
    outcome = cli("analyze", "-", "--time", "100h", stdin=text)
    assert outcome.code == code
    assert code != 2 or "<stdin>:" in outcome.err.splitlines()[0]
