"""The program's version, printed in every report."""

__version__ = "0.2.0"
