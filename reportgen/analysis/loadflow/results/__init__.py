"""The typed figures of the load flow: all of it that the report may import."""
