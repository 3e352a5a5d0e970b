"""The logic of Open-PSA XML."""

import pytest
from conftest import close
from oracle import Table

import faulttree

DATA = {"a": "0.1", "b": "0.25", "c": "0.5"}
A, B, C = (f'<basic-event name="{name}"/>' for name in DATA)
EVENTS = "".join(
    f'<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>'
    for name, q in DATA.items()
)


def xml(formula, more=EVENTS):
    gate = f'<define-gate name="t">{formula}</define-gate>'
    return f'<opsa-mef><define-fault-tree name="f">\n{gate}\n{more}</define-fault-tree></opsa-mef>'


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        (f"<and>{A}{A}<or>{B}{C}{C}</or></and>", lambda a, b, c: a and (b or c)),
        (f"<nand>{A}{B}</nand>", lambda a, b, c: not (a and b)),
        (f"<nor>{A}<not>{B}</not></nor>", lambda a, b, c: b and not a),
        (f"<xor>{A}{B}{C}</xor>", lambda a, b, c: a ^ b ^ c),
        (f"<iff>{A}{B}</iff>", lambda a, b, c: a == b),
        (f"<imply>{A}{B}</imply>", lambda a, b, c: b or not a),
        (f'<atleast min="2">{A}{B}{C}</atleast>', lambda *x: sum(x) >= 2),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', lambda *x: 1 <= sum(x) <= 2),
        (f'<cardinality min="0" max="1">{A}{B}{C}</cardinality>', lambda *x: sum(x) <= 1),
        ('<and><event name="b"/><constant value="true"/></and>', lambda a, b, c: b),
        (A, lambda a, b, c: a),
    ],
)
def test_connectives(formula, function):
    table = Table(DATA, lambda failed: function(*(name in failed for name in DATA)))
    result = faulttree.analyze(faulttree.parse(xml(formula)))
    assert result.probability.value == close(float(table.probability))
    assert {frozenset(found.events) for found in result.cut_sets.listed} == table.cut_sets


def test_house_events():
    house = '<define-house-event name="h"><constant value="true"/></define-house-event>'
    model = faulttree.parse(xml(f'<and>{A}<house-event name="h"/></and>', EVENTS + house))
    assert faulttree.analyze(model).probability.value == 0.1
    assert faulttree.analyze(model.set({"h": False})).occurs == "never"


def test_private_names_several_files_and_several_tops(cli, write):
    def tree(name, formula):
        return f"""<define-fault-tree name="{name}">
          <define-gate name="TOP" role="private"><gate name="G"/></define-gate>
          <define-gate name="G" role="private">{formula}</define-gate></define-fault-tree>"""

    second = tree("two", f'<and><gate name="one.G"/>{B}</and>')
    logic = write("logic.xml", f"<opsa-mef>{tree('one', A)}{second}</opsa-mef>")
    data = write("data.xml", f"<opsa-mef><model-data>{EVENTS}</model-data></opsa-mef>")
    results = cli("analyze", logic, data, "--all-tops", "--json").json
    assert {r["top"]: r["probability"]["value"] for r in results} == {
        "one.TOP": 0.1,
        "two.TOP": 0.025,
    }
    assert "ambiguous top event: one.TOP, two.TOP" in cli("analyze", logic, data).err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (xml(f"<or>{A}"), "syntax error in the XML"),
        (xml(f"<pand>{A}{B}</pand>"), "<pand> is not supported"),
        (xml('<gate name="a"/>'), "is a basic-event, not a gate"),
        (xml('<gate name="g"/>', ""), "unknown gate 'g'"),
        (xml('<basic-event name="aa"/>'), "did you mean 'a'"),
        (xml(f"<not>{A}{B}</not>"), "takes 1 argument"),
        (xml("<or/>"), "at least one input"),
        (xml(f"<atleast>{A}</atleast>"), "needs the attribute 'min'"),
        (xml(A, EVENTS.replace("0.1", "0,001")), "decimal point"),
        (xml(A, EVENTS * 2), "duplicate"),
        ("<html/>", "not an Open-PSA model"),
        ('<!DOCTYPE x [<!ENTITY e SYSTEM "secret.txt">]><opsa-mef>&e;</opsa-mef>', "entity 'e'"),
        ('<!DOCTYPE x [<!ENTITY e "ee">]><opsa-mef/>', "entity 'e'"),
        (xml("<not>" * 500 + A + "</not>" * 500), "nested more than"),
    ],
)
def test_refusals_are_located(text, cause):
    with pytest.raises(faulttree.InputError) as caught:
        faulttree.parse(text)
    assert cause in str(caught.value)
    assert caught.value.line


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-2", "utf-8-sig"])
def test_declared_encodings(write, encoding):
    declared = encoding.removesuffix("-sig")
    text = f'<?xml version="1.0" encoding="{declared}"?>\n' + xml("<label>Žár</label>" + A)
    assert faulttree.load(write("m.xml", text.encode(encoding))).labels == {"t": "Žár"}
