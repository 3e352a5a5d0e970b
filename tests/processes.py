"""The command in a process of its own."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

import pytest

COMMAND = [sys.executable, "-P", "-m", "faulttree"]


@contextmanager
def interruptible(args, **options):
    """A process that takes Ctrl-C even if the tests run in the background, which ignores it."""
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*COMMAND, *args], preexec_fn=restore, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def on_a_terminal(args, **environment):
    pty = pytest.importorskip("pty")
    reader, writer = pty.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    process = subprocess.Popen([*COMMAND, *args], stdout=writer, stderr=writer, env=env)
    os.close(writer)
    text = b""
    try:
        while chunk := os.read(reader, 1 << 16):
            text += chunk
    except OSError:
        pass
    process.wait()
    os.close(reader)
    return text.decode()
