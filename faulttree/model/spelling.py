"""How a name is written in a formula."""

_RESERVED = frozenset(("and", "or", "not", "true", "false"))


def quoted(name: str) -> str:
    """The name as the ``.ft`` language writes it: in backticks unless it is a plain word."""
    first, *others = name.split(".")
    plain = first.isidentifier() and first[0].replace("_", "a").isalpha()
    plain = plain and all(part[:1].isalnum() and f"a{part}".isidentifier() for part in others)
    if plain and name.lower() not in _RESERVED and "·" not in name:
        return name
    return "`" + name.replace("`", "``") + "`"
