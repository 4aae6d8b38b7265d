"""Where installed ``fp-thesis`` scripts look for the command, which is in fp_support.command."""

from fp_support.command.cli import main

__all__ = ["main"]
