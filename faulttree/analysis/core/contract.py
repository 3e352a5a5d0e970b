"""The terms of a contract, which ``sla``, ``simulate`` and ``fit`` take alike."""

from __future__ import annotations

import math

from faulttree.errors import InputError


def check_contract(theta: float, promise: float | None) -> None:
    if not 1 < theta < math.inf:
        hint = "the guarantee is missed in one period out of theta; write for example --theta 16"
        raise InputError(f"theta must be above 1, but is {theta:g}", hint=hint)
    if isinstance(promise, str):
        raise InputError(
            f"a level is a number, not the text '{promise}'", hint="write 0.997 for 99.7 %"
        )
    if promise is not None and not 0 <= promise <= 1:
        raise InputError(
            f"the promise {promise:g} lies outside 0 to 1", hint="write 0.997 for 99.7 %"
        )
