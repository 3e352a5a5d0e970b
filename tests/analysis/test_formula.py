"""Formulas, and the exports to SymPy and PyEDA."""

import sympy
from conftest import AD_SERVICE_COEFFICIENTS, CORPUS, EXAMPLES, close, needs_corpus
from hypothesis import given, settings
from oracle import trees

import faulttree

p = sympy.Symbol("p")


def test_the_three_polynomials(cli):
    result = cli("formula", EXAMPLES / "ad_service.ft", "--json").json
    assert sympy.sympify(result["exact"]) == sum(
        c * p**k for k, c in enumerate(AD_SERVICE_COEFFICIENTS, 1)
    )
    assert result["rare_event"] == "2*p + 6*p**2"
    assert result["gate_by_gate"] == "p + 9*p**2"
    assert result["leading_terms"] == "2*p + 5*p**2"


def holds(expression, tree, state):
    return bool(expression.xreplace({sympy.Symbol(e): sympy.S(e in state) for e in tree.q}))


@settings(max_examples=40)
@given(trees(events=5, gates=5))
def test_formulas_in_one_symbol_an_event(tree):
    model = faulttree.parse(tree.text)
    point = {sympy.Symbol(event): sympy.Rational(q) for event, q in tree.q.items()}
    exact, rare_event, boolean = (
        sympy.sympify(getattr(faulttree.formula(model, only=part), part.replace("-", "_")))
        for part in ("exact", "rare-event", "boolean")
    )
    assert exact.xreplace(point) == tree.probability
    assert rare_event.xreplace(point) == sum(map(tree.product, tree.cut_sets))
    for expression in (sympy.S(boolean), model.to_sympy()):
        assert {state for state in tree.states if holds(expression, tree, state)} == tree.failing


@settings(max_examples=40)
@given(trees(events=5))
def test_to_pyeda(tree):
    expression = faulttree.parse(tree.text).to_pyeda()
    for state in tree.states:
        point = {variable: int(variable.name in state) for variable in expression.inputs}
        assert expression.restrict(point).simplify().is_one() == (state in tree.failing)


def test_awkward_names_and_parameters_that_are_no_polynomials():
    model = faulttree.parse(
        """top t = a | b & c
        param lambda = 0.1
        param `E = 1_%` = 4
        param half = lambda / 2
        event a probability=half
        event b probability=1 / `E = 1_%`
        event c availability=90%"""
    )
    result = faulttree.formula(model)
    value = sympy.sympify(result.exact).subs({"lambda": 0.1, sympy.Symbol("E = 1_%"): 4})
    assert float(value) == close(faulttree.analyze(model).probability.value)
    assert r"\lambda" in result.latex["exact"]
    assert r"\text{E = 1\_\%}" in result.latex["exact"]


def test_too_large_is_refused_with_advice(cli):
    text = "top t = " + " | ".join(f"e{i}" for i in range(30))
    outcome = cli("formula", "-", stdin=text)
    assert outcome.code == 3
    assert "--only rare-event" in outcome.err
    assert cli("formula", "-", "--only", "rare-event", stdin=text).code == 0


@needs_corpus
def test_a_large_tree_is_refused(cli):
    assert cli("formula", CORPUS / "aralia/edf9204.xml").code == 3


def test_an_event_is_not_taken_for_the_parameter_of_its_name():
    text = "top t = a & b\nparam b = 0.5\nevent a probability=b\nevent b life=weibull(2, 1h)"
    assert faulttree.formula(faulttree.parse(text)).exact == "b*q_b"
