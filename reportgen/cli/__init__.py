"""The command line. Each command is a module that imports its heavy packages only when it runs."""

from reportgen.cli.app import main

__all__ = ["main"]
