"""The command line as a program: streams, colour, exit codes and start-up."""

import csv
import os
import subprocess
import sys

import pytest
from conftest import EXAMPLES
from processes import COMMAND, on_a_terminal

import faulttree
from faulttree.cli.main import COMMANDS

MODEL = EXAMPLES / "ad_service.ft"
MANY_SETS = "top t = " + " & ".join(f"(a{i} | b{i})" for i in range(40))


def test_default_output_leads_with_the_verdict(cli):
    lines = cli("analyze", MODEL).out.splitlines()
    assert len(lines) <= 26
    assert "2 single points of failure, 1 hidden" in lines[1]
    assert any("too optimistic" in line for line in lines)
    assert "\x1b" not in "".join(lines)


def test_colour_only_on_a_terminal_and_unless_refused():
    assert "\x1b[31m" in on_a_terminal(["analyze", MODEL])
    assert "\x1b[31m" not in on_a_terminal(["analyze", MODEL], NO_COLOR="1")


@pytest.mark.parametrize("flags", [[], ["--csv"], ["--json"]])
def test_quiet_when_the_reader_leaves(write, flags):
    args = [*COMMAND, "cutsets", write("many.ft", MANY_SETS), *flags]
    with subprocess.Popen(args, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_analyze_loads_no_heavy_library():
    script = (
        f"import sys; from faulttree.cli.main import run; run(['analyze', {str(MODEL)!r}]);"
        "sys.exit(sorted({'numpy', 'scipy', 'sympy', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    assert subprocess.run([sys.executable, "-P", "-c", script], capture_output=True).stderr == b""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("top t = a | ~a", "always occurs"),
        ("top t = a & ~a", "never occurs"),
        ("top t = ~a", "even while every event works"),
        ("event a probability=0", "never occurs"),
        ("top t = a | b | c\nevent a, b, c probability=0.5", "useless"),
        ("top t = a & b", "qualitative"),
    ],
)
def test_special_results_are_said_in_words(cli, text, words):
    assert words in cli("analyze", "-", stdin=text).out


def test_qualitative_json(cli):
    result = cli("analyze", "-", "--json", stdin="top t = a & b").json
    assert (result["probability"], result["cut_sets"]["count"]) == (None, 1)


def test_cutsets_says_what_it_left_out(cli):
    outcome = cli("cutsets", MODEL, "--max-order", "1")
    assert outcome.out.split() == ["1e-5", "ac", "1e-5", "router"]
    assert "Left out: 6 sets above order 1" in outcome.err


def test_cutsets_json_is_that_of_analyze(cli):
    whole = cli("analyze", MODEL, "--json", "--limit", "3").json
    assert cli("cutsets", MODEL, "--json", "--limit", "3").json["cut_sets"] == whole["cut_sets"]


def test_csv_text_cannot_run_as_a_formula(cli):
    out = cli("cutsets", "-", "--csv", stdin='top t = `=1+1` | `a,"b` & `@x`').out
    assert list(csv.reader(out.splitlines())) == [
        ["order", "probability", "event_1", "event_2"],
        ["1", "", "'=1+1", ""],
        ["2", "", "'@x", 'a,"b'],
    ]


def test_set(cli):
    assert cli("analyze", MODEL, "--json", "--set", "ac=failed").json["occurs"] == "always"
    spofs = cli("analyze", MODEL, "--json", "--set", "ac=working", "--set", "ups=failed").json[
        "spofs"
    ]
    assert [spof["event"] for spof in spofs] == ["mains", "router"]


@pytest.mark.parametrize(
    "args",
    [
        ["--set", "p"],
        ["--set", "p=2"],
        ["--set", "p=0,1"],
        ["--set", "pp=0.1"],
        ["--set", "ac=2"],
        ["--top", "nothing"],
        ["--time", "5"],
        ["--terms", "2"],
        ["--limit", "-1"],
        ["--cutoff", "nan"],
        ["--memory-limit", "lots"],
        ["--no-such-flag"],
    ],
)
def test_bad_usage(cli, args):
    outcome = cli("analyze", MODEL, *args)
    assert (outcome.code, outcome.out) == (2, "")
    assert "error" in outcome.err.lower()


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(cli, name):
    assert f"faulttree {name} " in cli(name, "--help").out.partition("Example")[2]


def test_version_and_unknown_command(cli):
    assert cli("--version").out == f"faulttree {faulttree.__version__}\n"
    assert "did you mean 'analyze'" in cli("analyse", MODEL).err


def test_completion(cli):
    assert "_FAULTTREE_COMPLETE" in cli("completion", "zsh").out
    words = {
        "_FAULTTREE_COMPLETE": "bash_complete",
        "COMP_WORDS": "faulttree sla --pro",
        "COMP_CWORD": "2",
    }
    done = subprocess.run(COMMAND, env=os.environ | words, capture_output=True, text=True)
    assert done.stdout.split() == ["plain,--promise"]
