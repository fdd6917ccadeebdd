"""The typed figures of the breaker study: all of it that the report may import."""
