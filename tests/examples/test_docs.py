"""The commands and the code in the docs are run, and must print what the docs show.

In a ``console`` block a line that starts with ``$`` is a command, and ``...`` stands for any
output. A block after a line that ends in ``save as `NAME`:`` is written to that file first.
"""

import dataclasses
import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import EXAMPLES, ROOT

import faulttree

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:[sS]ave (?:it )?as\s`([^`]+)`:\n\n)?^```(\w+)\n(.*?)^```$", re.M | re.S)


def shell(command):
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        command,
        shell=True,
        env={**os.environ, "PATH": path, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return done.stdout


@pytest.mark.skipif(os.name == "nt", reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), f"broken link to {target}"
    for file, language, body in BLOCK.findall(text):
        if file:
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif language == "ft":
            assert faulttree.parse(body).tops
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
        elif language == "console":
            for step in re.split(r"^\$ ", body, flags=re.M)[1:]:
                command, _, shown = step.partition("\n")
                printed = shell(command)
                same = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
                assert same, f"$ {command}\n{printed}"


def test_the_readmes_model_and_diagram_are_the_example():
    model = faulttree.load(EXAMPLES / "ad_service.ft")
    shown = next(body for _, kind, body in BLOCK.findall(PAGES[0].read_text()) if kind == "ft")
    assert faulttree.diff(model, faulttree.parse(shown)).identical
    assert (ROOT / "docs/ad_service.svg").read_text(encoding="utf-8") == faulttree.draw(model)


def test_the_readmes_starting_points(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    commands = re.findall(r"\| `faulttree (.*)` \|", PAGES[0].read_text(encoding="utf-8"))
    assert [cli(*command.split()).code for command in commands] == [0] * 5


def test_every_public_name_and_json_field_is_documented():
    api, fields = (
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("api.md", "json.md")
    )
    for name in faulttree.__all__:
        assert f"`{name}" in api
        if dataclasses.is_dataclass(kind := getattr(faulttree, name)):
            public = [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
            assert [field for field in public if f"`{field}`" not in fields] == []
