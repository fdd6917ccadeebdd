"""The typed figures of the fault study: all of it that the report may import."""
