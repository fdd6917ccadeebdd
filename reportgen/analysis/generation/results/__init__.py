"""The typed figures of the generation study: all of it that the report may import."""
