"""``faulttree completion``."""

from __future__ import annotations

import click
from click.shell_completion import get_completion_class

from faulttree.cli import output


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that completes commands and options in a shell.

    \b
    Examples, for the shell's start-up file:
      eval "$(faulttree completion bash)"
      faulttree completion fish | source
    """
    kind = get_completion_class(shell)
    assert kind
    output.emit([kind(ctx.find_root().command, {}, "faulttree", "_FAULTTREE_COMPLETE").source()])
