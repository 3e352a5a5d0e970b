"""Open-PSA and Galileo as other tools write and read them: scopes, ranges, includes and names."""

import math

import pytest
from conftest import CASES, close, needs_scram, scram
from openpsa_models import TIME, model, tag

import faulttree

READERS = CASES / "readers"


def probability(path, **options):
    return faulttree.analyze(faulttree.load(path), **options).probability.value


def errors(path):
    with pytest.raises(faulttree.InputError) as caught:
        faulttree.load(path)
    return [caught.value, *caught.value.others]


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("scope.xml", {}, 0.001),
        ("histogram.xml", {}, 0.625),
        ("same_name.xml", {}, 1 - 0.999 * 0.9),
        ("spaces_in_type.xml", {}, 0.1),
        ("xfta_root.xml", {}, 0.28),
        ("xfta_mission_time.xml", {"time": "1000h"}, 1 - 0.9 * math.exp(-0.1)),
        ("fraction.dft", {"time": "1h"}, -math.expm1(-0.5)),
    ],
)
def test_cases(name, options, value):
    assert probability(READERS / name, **options) == close(value)


@needs_scram
@pytest.mark.parametrize("name", ["scope", "histogram", "same_name", "spaces_in_type"])
def test_cases_against_scram(name):
    report = scram("--probability", "true", path := READERS / f"{name}.xml")
    theirs = float(report.find("results/sum-of-products").get("probability"))
    assert probability(path) == close(theirs, 1e-5)


def test_a_private_parameter_is_not_seen_in_a_component(write):
    text = """<opsa-mef><define-fault-tree name="f">
      <define-parameter name="q" role="private"><float value="0.3"/></define-parameter>
      <define-component name="c"><define-gate name="t"><event name="a"/></define-gate>
      <define-basic-event name="a"><parameter name="{}"/></define-basic-event>
      </define-component></define-fault-tree></opsa-mef>"""
    assert "'f.q'" in str(errors(write("m.xml", text.format("q")))[0])
    assert probability(write("m.xml", text.format("f.q"))) == close(0.3)


def test_a_negative_repair_rate_is_refused(write):
    assert "repair rate of <GLM>" in errors(READERS / "negative_repair.xml")[0].message
    text = "event a probability=glm(0.1, 1e-4, -1e-5, 100)\ngate t = a"
    assert "glm" in errors(write("m.ft", text))[0].message


@pytest.mark.parametrize(
    ("expression", "what"),
    [
        (tag("exponential", tag("neg", '<parameter name="p"/>'), 0), "failure rate"),
        (tag("exponential", 0, -1), "time"),
        (tag("GLM", 1.5, 1e-4, 0.1, TIME), "probability on demand"),
        (tag("Weibull", 1e4, 0, 0, 10), "shape"),
        (tag("Weibull", 1e4, 2, -5, 10), "shift"),
        (tag("periodic-test", 1e-4, 0, 10, TIME), "test interval"),
        (tag("periodic-test", 1e-4, 0, 0.1, 100, 10, 0, 101, 1, 1, 0, TIME), "test duration"),
    ],
)
def test_ranges_of_built_ins(write, expression, what):
    assert errors(write("m.xml", model(expression)))[0].message.startswith(f"the {what} of <")


def test_disagreements_with_scram_are_warned_of(cli, write):
    assert "a mean of 0.002" in cli("analyze", READERS / "histogram.xml").err
    for dividend, warned in ((7.5, True), (7, False)):
        path = write("m.xml", model(tag("div", tag("mod", dividend, 2), 10)))
        assert ("SCRAM cuts" in cli("analyze", path).err) == warned


@pytest.mark.parametrize(
    "include",
    [
        '<include file="sub/a.xml"/>',
        '<model-data xml:base="sub/"><xi:include href="a.xml"/></model-data>',
        '<model-data xml:base="sub/x/"><xi:include xml:base="../b.xml" href="a.xml"/></model-data>',
    ],
)
def test_includes(write, include):
    event = '<define-basic-event name="a"><float value="{}"/></define-basic-event>'
    write("a.xml", event.format(0.9))
    write("sub/a.xml", event.format(0.2))
    write("sub/x/unused.xml", "")  # A path leads only through folders that exist.
    gate = (
        '<define-gate name="t"><and><true/><event name="a"/><not><false/></not></and></define-gate>'
    )
    assert probability(write("m.xml", f"<open-psa>{gate}{include}</open-psa>")) == close(0.2)


@pytest.mark.parametrize(("count", "reported"), [(3, 3), (30, 10)])
def test_errors_are_reported_together(write, count, reported):
    gates = "".join(f'<define-gate name="g{i}"><pand/></define-gate>\n' for i in range(count))
    events = "".join(f"e{i} lambda=1/0;\n" for i in range(count))
    for path in (write("m.xml", f"<opsa-mef>{gates}</opsa-mef>"), write("m.dft", events)):
        assert [error.line for error in errors(path)] == list(range(1, reported + 1))


@pytest.fixture(params=["group", "signs"])
def converted(request, write, tmp_path):
    source = READERS / "group_for_storm.ft"
    if request.param == "signs":
        names = [f"`a{sign}b`" for sign in [*"[](){}*+?|^$\\.,:'#<-/ ;=_", "//", "/*", "*/"]]
        text = f"event {', '.join(names)} probability=0.01\ngate t = {' | '.join(names)}"
        source = write("m.ft", text)
    faulttree.convert(faulttree.load(source), tmp_path / "m.dft")
    return source, tmp_path / "m.dft"


def test_changed_names_are_read_back(converted):
    before, after = (faulttree.analyze(faulttree.load(path), limit=None) for path in converted)
    assert after.probability.value == close(before.probability.value)
    assert {frozenset(found.events) for found in after.cut_sets.listed} == {
        frozenset(found.events) for found in before.cut_sets.listed
    }


def test_storm_reads_the_names(converted):
    storm = pytest.importorskip("stormpy.dft")
    path = converted[1]
    assert storm.load_dft_galileo_file(str(path)).nr_elements() == path.read_text().count(";\n") - 1
