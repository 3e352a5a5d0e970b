"""Coverage-guided fuzzing of one reader. Anything but a located error is a finding.

    pip install atheris
    python tests/fuzz_readers.py ft|xml|dft CORPUS_FOLDER -max_total_time=300

An empty corpus folder is seeded from the examples. Findings belong in test_fuzz_findings.py.
"""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["faulttree"]):
    import faulttree
    import faulttree.conversion
    import faulttree.formats.ft_reader
    import faulttree.formats.galileo_reader
    import faulttree.formats.openpsa_reader
    import faulttree.formats.xml_include
    import faulttree.model.built_ins
    import faulttree.model.common_cause
    import faulttree.model.modes

ENDING = sys.argv.pop(1)
CORPUS = Path(sys.argv[1])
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


if __name__ == "__main__":
    CORPUS.mkdir(exist_ok=True)
    for example in () if os.listdir(CORPUS) else Path(__file__).parents[1].glob("examples/*.ft"):
        with suppress(faulttree.InputError):
            faulttree.convert(faulttree.load(example), CORPUS / f"{example.stem}.{ENDING}")
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
