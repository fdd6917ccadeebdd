"""The distributed-generation chapter."""
