"""Limits on the size of an input. They lie well above real models."""

from faulttree.errors import InputError, Location

MAX_FILE_BYTES = 256 * 2**20
MAX_DECLARATIONS = 2_000_000
MAX_NESTING = 200
MAX_INCLUDE_DEPTH = 64

# Durations in hours and rates per hour, unless 0. Within this range their products stay finite.
LEAST_AMOUNT, GREATEST_AMOUNT = 1e-100, 1e100


def check_nesting(depth: int, location: Location | None) -> int:
    """Return ``depth`` if expressions may nest that deep. Chains of named gates have no limit."""
    if depth > MAX_NESTING:
        raise InputError(
            f"the expression is nested more than {MAX_NESTING} levels deep",
            location,
            "give inner parts a name of their own; chains of names may have any length",
        )
    return depth


def check_declarations(count: int, location: Location | None) -> None:
    if count > MAX_DECLARATIONS:
        raise InputError(f"the model has more than {MAX_DECLARATIONS:,} declarations", location)
