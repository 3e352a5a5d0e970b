"""Coverage-guided fuzzing of one reader. Anything but a located error is a finding.

    pip install atheris
    python tests/fuzz_readers.py ft|xml|dft CORPUS_FOLDER -max_total_time=300

An empty corpus folder is seeded from the examples. Findings belong in test_fuzz_findings.py.
"""

import os
import random
import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["faulttree"]):
    import faulttree
    import faulttree.api.convert
    import faulttree.formats.ft.reader
    import faulttree.formats.galileo.reader
    import faulttree.formats.openpsa.reader
    import faulttree.formats.openpsa.xml_include
    import faulttree.model.laws.built_ins
    import faulttree.model.laws.modes
    import faulttree.model.logic.common_cause

ENDING = sys.argv.pop(1)
CORPUS = Path(sys.argv[1])
TOKEN = re.compile(rb"<[^<>\d]*>|\d[\d.]*(?:e-?\d+)?|\w+|\s+|.", re.DOTALL)
EXTREMES = b"0 1 2 -1 0.5 1e-320 1e-300 1e-17 1e17 1e300 1.7e308 999999999".split()
VOCABULARY = []
SCRATCH = tempfile.TemporaryDirectory()


def read(data):
    path = Path(SCRATCH.name, f"input.{ENDING}")
    path.write_bytes(data)
    try:
        model = faulttree.load(path)
    except faulttree.InputError as error:
        assert error.line and str(error), error
        return
    with suppress(faulttree.FaultTreeError):
        faulttree.to_json(faulttree.analyze(model, top=model.tops[0], time=100, time_limit=1))


def mutate(data, max_size, seed):
    """Random bytes seldom get past a parser, so most changes swap whole words and numbers."""
    rng = random.Random(seed)
    tokens = TOKEN.findall(data)
    if not tokens or rng.random() < 0.3:
        return atheris.Mutate(data, max_size)
    place = rng.randrange(len(tokens))
    numbers = [i for i, token in enumerate(tokens) if token[:1].isdigit()]
    if numbers and rng.random() < 0.5:
        tokens[rng.choice(numbers)] = rng.choice(EXTREMES)
    else:
        start = rng.randrange(len(VOCABULARY))
        tokens[place : place + rng.choice([0, 1, 1, 3])] = VOCABULARY[
            start : start + rng.choice([0, 1, 1, 5])
        ]
    return b"".join(tokens)[:max_size]


if __name__ == "__main__":
    CORPUS.mkdir(exist_ok=True)
    for example in () if os.listdir(CORPUS) else Path(__file__).parents[1].glob("examples/*.ft"):
        with suppress(faulttree.InputError):
            faulttree.convert(faulttree.load(example), CORPUS / f"{example.stem}.{ENDING}")
    VOCABULARY += (t for path in sorted(CORPUS.iterdir()) for t in TOKEN.findall(path.read_bytes()))
    atheris.Setup(sys.argv, read, custom_mutator=mutate)
    atheris.Fuzz()
