"""The load-flow chapter."""
