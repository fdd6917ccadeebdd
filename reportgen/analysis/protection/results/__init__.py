"""The typed figures of the protection study: all of it that the report may import."""
