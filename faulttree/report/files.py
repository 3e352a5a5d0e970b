"""Output files: written whole or not at all, and never over an input."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress

from faulttree.errors import InputError


def ending_of(path: str | os.PathLike[str], allowed: Iterable[str]) -> str:
    """The path's ending without its dot, which must be one of ``allowed``."""
    ending, endings = os.path.splitext(path)[1].lower()[1:], list(allowed)
    if ending not in endings:
        hint = f"let its name end in .{' or .'.join(endings)}"
        raise InputError(
            f"'{os.fspath(path)}' has none of the endings that can be written here", hint=hint
        )
    return ending


def write_file(
    path: str | os.PathLike[str], content: str | bytes, inputs: Iterable[str] = ()
) -> None:
    name = os.fspath(path)
    for source in inputs:
        with suppress(OSError, ValueError):
            if os.path.samefile(source, name):
                raise InputError(
                    f"'{name}' is an input, and is not overwritten", hint="choose another name"
                )
    data = content.encode() if isinstance(content, str) else content
    target = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(target), f".faulttree-{secrets.token_hex(6)}")
    try:
        if os.path.exists(target) and not os.path.isfile(target):
            raise InputError(f"cannot write '{name}': it is not a regular file")
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write '{name}': {str(error.strerror).lower()}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
