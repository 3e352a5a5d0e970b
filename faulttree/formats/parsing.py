"""What the readers built on Lark share: loading a grammar, and wording a syntax error."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from importlib import import_module
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from faulttree.errors import InputError, Location, Source, listing

_source: ContextVar[Source] = ContextVar("source")


def load_grammar(name: str, **options: Any) -> Lark:
    """The LALR parser of ``grammar/NAME.lark``, its tables kept in the user's cache folder."""
    grammars = import_module("faulttree.grammar").__path__[0]
    with open(os.path.join(grammars, f"{name}.lark"), "rb") as file:
        text = file.read()
    options |= {"parser": "lalr", "maybe_placeholders": False}
    # Lark's own default is the shared temporary folder, which is no place for a pickle.
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = os.path.join(home, "faulttree")
    cache = os.path.join(folder, f"{name}-{zlib.crc32(text):08x}-{sys.implementation.cache_tag}")
    try:
        if os.path.isabs(folder):
            os.makedirs(folder, mode=0o700, exist_ok=True)
            return Lark(text.decode(), cache=cache, **options)
    except OSError:
        pass
    return Lark(text.decode(), **options)


def locate(token: Token) -> Location:
    """The place of a token of the text that is being parsed."""
    return Location(_source.get(), token.line or 1, token.column or 1, len(token))


def parse(
    parser: Lark,
    source: Source,
    words: Mapping[str, str],
    advise: Callable[[Source, int, set[str]], InputError | None],
    start: str = "start",
    begin: int = 0,
    text: str | None = None,
) -> Any:
    """Parse a source. ``words`` describes the terminals; ``advise`` may know a better error.

    All before the offset ``begin`` is passed over. ``text`` is a part of the source on its lines.
    """
    text = source.text if text is None else text
    if begin:
        lines = text.count("\n", 0, begin)
        text = " " * (begin - lines) + "\n" * lines + text[begin:]
    reset = _source.set(source)
    try:
        return parser.parse(text, start=start)
    except UnexpectedToken as error:
        expected = set(error.accepts or error.expected)
        at_end = error.token.type == "$END"
        offset = len(source.text.rstrip()) if at_end else error.token.start_pos or 0
        found = "" if at_end else str(error.token)
    except UnexpectedCharacters as error:
        expected, offset, found = set(error.allowed or ()), error.pos_in_stream or 0, error.char
    finally:
        _source.reset(reset)
    if better := advise(source, offset, expected):
        raise better
    if not found or found[0] == "\n":
        what, found = f"end of {'line' if found else 'file'}", " "
    else:
        what = repr(found[:40])
    wanted = sorted({words[name] for name in expected if name in words})
    raise InputError(
        f"syntax error: unexpected {what}",
        source.at_offset(offset, len(found)),
        f"expected {listing(wanted, 14)}" if wanted else "",
    )
