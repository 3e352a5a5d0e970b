"""What a run says about files that it cannot take, and how it writes under any code page."""

import os
import subprocess

import pytest
from conftest import CASES, close
from processes import COMMAND

import faulttree
from faulttree.engine.threads import stack_bytes


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("tree.fta", "pumps.ped\nS NULL 0\n3\nM NULL 1\n", "an OpenFTA file"),
        ("tree.txt", "pumps.ped\nS NULL 0\n3\nM NULL 1\n", "an OpenFTA file"),
        ("PLANT.FTL", "DEMO, ECS =\nECS OR A B\n^EOS\n", "MAR-D"),
        ("tree.pdf", b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n\x00\x01", "a PDF document"),
        ("scan.ft", b"\x89PNG\r\n\x1a\n\x00\x00", "a picture"),
        ("tree.vsdx", b"PK\x03\x04\x14\x00", "a drawing"),
        ("tree.xml", '<mxfile host="x"><diagram/></mxfile>', "a drawing"),
        ("tree.svg", '<?xml version="1.0"?>\n<svg xmlns="x"/>', "a drawing"),
        ("tree.dot", "digraph t {\n top -> a\n}", "a drawing"),
        ("notes.txt", "Dear all,\nthe pumps are fine.", "no known format"),
    ],
)
def test_a_foreign_format_is_named(cli, write, name, content, kind):
    outcome = cli("analyze", write(name, content))
    assert outcome.code == 2
    assert kind in outcome.err
    assert "Open-PSA XML, Galileo" in outcome.err
    assert "syntax error" not in outcome.err


def test_the_language_is_read_and_corrected_under_any_ending(cli, write):
    assert cli("analyze", write("tree.fta", "top t = a & b")).code == 0
    assert "syntax error" in cli("analyze", write("tree.txt", "top t = a &")).err


def lines_of(text):
    with pytest.raises(faulttree.InputError) as caught:
        faulttree.parse(text)
    return sorted(error.line for error in (caught.value, *caught.value.others))


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("top t = a &&b\ngate g = a\ngate h = (a\nevent a probability=0,1\ngate k = a", [1, 3, 4]),
        ("network n {\n a -- \n top -- b\n}\ntop t = xor(2, a)\nevent a rate=1 parsec", [2, 5, 6]),
        (
            "top t = x | y | x\ngate t = a\nevent a probability=2\nevent b, c mtf=1y",
            [1, 1, 2, 3, 4],
        ),
        ("param p = 1h + 1\nparam q = 2 * p\nparam r = z\ntop a\nevent a probability=q", [1, 3]),
        ("top t = a &", [1]),
    ],
)
def test_all_errors_come_in_one_run_and_none_is_an_echo(text, lines):
    assert lines_of(text) == lines


def test_ten_errors_are_enough(cli):
    outcome = cli("analyze", "-", stdin="gate = a\n" * 500)
    assert outcome.err.count(": error:") == 10
    assert "stopped after 10 errors" in outcome.err


def test_errors_of_several_files_come_together(cli, write):
    main = write("main.ft", 'include "a.ft"\ninclude "missing.ft"\ntop t = a')
    outcome = cli("analyze", main, write("a.ft", "event").with_name("b.xml"))
    assert outcome.err.count(": error:") == 3


def test_a_month_is_a_twelfth_of_a_year():
    def at(text, time):
        return faulttree.analyze(faulttree.parse(f"top a\n{text}"), time=time).probability.value

    wanted = at("event a mttf=1y", "2190h")
    assert (
        at("event a mttf=12mo", "3 months") == at("event a rate=1/12/month", "3mo") == close(wanted)
    )
    assert at("param mo = 1y\nevent a rate=1/mo", "3mo") == close(wanted)


@pytest.mark.parametrize("page", ["cp1252", "cp437", "ascii"])
def test_a_pipe_gets_every_character(page):
    done = subprocess.run(
        [*COMMAND, "cutsets", CASES / "readers/greek.ft", "--csv"],
        env={**os.environ, "PYTHONIOENCODING": page},
        capture_output=True,
    )
    assert "λ_pump" in done.stdout.decode("utf-8")


def test_stacks_stay_within_what_windows_allows():
    assert stack_bytes(1_000_000, "win32") < 256 << 20 < stack_bytes(1_000_000, "linux")
    assert stack_bytes(1000, "win32") == stack_bytes(1000, "linux")
